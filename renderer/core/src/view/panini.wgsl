// Bends the perspective picture. `Panini::to_perspective` in renderer/space is the same mapping.

struct Parameters {
    coefficients: vec4f,
    // The view's centre and half its size, in the picture's pixels.
    view: vec4f,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(1) @binding(0) var picture: texture_2d<f32>;
@group(2) @binding(0) var picture_sampler: sampler;

struct Varyings {
    @builtin(position) pixel: vec4f,
    @location(0) screen: vec2f,
    @location(1) @interpolate(flat) coefficients: vec4f,
    @location(2) @interpolate(flat) view: vec4f,
}

@vertex fn vertex_main(@builtin(vertex_index) index: u32) -> Varyings {
    let screen = vec2f(vec2u(index & 1u, index >> 1u)) * 4.0 - 1.0;
    return Varyings(vec4f(screen, 0.0, 1.0), screen, parameters.coefficients, parameters.view);
}

fn to_perspective(screen: vec2f, coefficients: vec4f) -> vec2f {
    let d = coefficients.x;
    let u = screen.x * coefficients.y;
    let root = (1.0 + d * sqrt(1.0 + u * u * (1.0 - d * d))) / (1.0 - u * u * d * d);
    return screen * root * coefficients.z;
}

// It stays within the view: what lies around that is not drawn.
fn sample_at(pixel: vec2f, view: vec4f) -> vec3f {
    let inside = clamp(pixel, view.xy - view.zw + 0.5, view.xy + view.zw - 0.5);
    return textureSampleLevel(picture, picture_sampler, inside / vec2f(textureDimensions(picture)), 0.0).rgb;
}

// Without its four corners. A linear filter would soften the centre, where pixels map one to one.
fn catmull_rom(pixel: vec2f, view: vec4f) -> vec3f {
    let second = floor(pixel - 0.5) + 0.5;
    let t = pixel - second;
    let before = -0.5 * t * (1.0 - t) * (1.0 - t);
    let after = -0.5 * t * t * (1.0 - t);
    let inner = 1.0 - before - after;
    // One linear sample stands for the two inner pixels.
    let middle = second + t * (0.5 + t * (2.0 - 1.5 * t)) / inner;
    let across = vec2f(before.x, after.x) * inner.y;
    let down = vec2f(before.y, after.y) * inner.x;
    var sum = sample_at(middle, view) * inner.x * inner.y;
    sum += sample_at(vec2f(second.x - 1.0, middle.y), view) * across.x;
    sum += sample_at(vec2f(second.x + 2.0, middle.y), view) * across.y;
    sum += sample_at(vec2f(middle.x, second.y - 1.0), view) * down.x;
    sum += sample_at(vec2f(middle.x, second.y + 2.0), view) * down.y;
    return max(sum / (inner.x * inner.y + across.x + across.y + down.x + down.y), vec3f(0.0));
}

// The mean over a pixel of the screen. At the sides that covers many of the picture's, which would shimmer.
fn averaged(pixel: vec2f, across: vec2f, down: vec2f, view: vec4f) -> vec3f {
    var sum = vec3f(0.0);
    for (var tap = 0; tap < 6; tap++) {
        let offset = vec2f(f32(tap), f32((tap * 2 + tap / 3) % 6)) / 6.0 - 5.0 / 12.0;
        sum += sample_at(pixel + across * offset.x + down * offset.y, view);
    }
    return sum / 6.0;
}

@fragment fn fragment_main(in: Varyings) -> @location(0) vec4f {
    let pixel = in.view.xy + to_perspective(in.screen, in.coefficients) * in.view.zw;
    let across = dpdx(pixel);
    let down = dpdy(pixel);
    let averaging = smoothstep(1.3, 2.0, across.x);
    var colour = vec3f(0.0);
    if averaging < 1.0 {
        colour += catmull_rom(pixel, in.view) * (1.0 - averaging);
    }
    if averaging > 0.0 {
        colour += averaged(pixel, across, down, in.view) * averaging;
    }
    return vec4f(colour, 1.0);
}
