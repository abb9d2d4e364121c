// The shaders that are not made from materials. Each fragment function says what it takes from `parameters`.

@group(0) @binding(0) var<uniform> draw: array<vec4f, 4>;
@group(1) @binding(0) var picture: texture_2d<f32>;
@group(2) @binding(0) var picture_sampler: sampler;
@group(1) @binding(1) var second: texture_2d<f32>;
@group(2) @binding(1) var second_sampler: sampler;

struct Varyings {
    @builtin(position) pixel: vec4f,
    @location(0) uv: vec2f,
    @location(1) @interpolate(flat) parameters: vec4f,
}

// One triangle over the whole viewport. The draw's uniforms are `parameters`, then the depth.
fn cover(index: u32) -> Varyings {
    let uv = vec2f(vec2u(index & 1u, index >> 1u)) * 2.0;
    return Varyings(vec4f(uv * 2.0 - 1.0, draw[1].x, 1.0), uv, draw[0]);
}

// The draw's uniforms are a matrix.
fn transformed(position: vec3f) -> Varyings {
    return Varyings(mat4x4f(draw[0], draw[1], draw[2], draw[3]) * vec4f(position, 1.0), vec2f(0.0), vec4f(0.0));
}

fn fetch(uv: vec2f) -> vec3f {
    return textureSample(picture, picture_sampler, uv).rgb;
}

// parameters: the colour.
fn solid(in: Varyings) -> vec4f {
    return in.parameters;
}

// r_bloom. parameters: a quarter of an output pixel, and the threshold.
fn bloom_bright(in: Varyings) -> vec4f {
    const KNEE = 0.05;
    var sum = vec3f(0.0);
    for (var corner = 0u; corner < 4u; corner++) {
        let colour = fetch(in.uv + in.parameters.xy * (vec2f(vec2u(corner & 1u, corner >> 1u)) * 2.0 - 1.0));
        let brightest = max(colour.r, max(colour.g, colour.b));
        sum += colour * smoothstep(in.parameters.z - KNEE, in.parameters.z + KNEE, brightest);
    }
    return vec4f(sum / 4.0, 1.0);
}

// parameters: one pixel along the blur. A Gaussian of 13 pixels, two to a sample.
fn bloom_blur(in: Varyings) -> vec4f {
    let near = fetch(in.uv + in.parameters.xy * 1.458) + fetch(in.uv - in.parameters.xy * 1.458);
    let middle = fetch(in.uv + in.parameters.xy * 3.404) + fetch(in.uv - in.parameters.xy * 3.404);
    let far = fetch(in.uv + in.parameters.xy * 5.352) + fetch(in.uv - in.parameters.xy * 5.352);
    return vec4f(fetch(in.uv) * 0.137 + near * 0.2393 + middle * 0.1394 + far * 0.0528, 1.0);
}

// An 8 x 8 Bayer matrix, from -0.5 to 0.5.
fn dither(pixel: vec2f) -> f32 {
    let y = u32(pixel.y);
    let mixed = u32(pixel.x) ^ y;
    let high = ((mixed & 1u) << 5u) | ((y & 1u) << 4u) | ((mixed & 2u) << 2u);
    return (f32(high | ((y & 2u) << 1u) | ((mixed & 4u) >> 1u) | ((y & 4u) >> 2u)) + 0.5) / 64.0 - 0.5;
}

// r_dither. parameters: the size of a dither step.
fn compose(in: Varyings) -> vec4f {
    return vec4f(fetch(in.uv) + dither(in.pixel.xy) * in.parameters.x, 1.0);
}

// parameters: the same, and the strength of the glow.
fn compose_with_bloom(in: Varyings) -> vec4f {
    return compose(in) + vec4f(textureSample(second, second_sampler, in.uv).rgb * in.parameters.y, 0.0);
}

// r_gamma. parameters: the scale that undoes folded overbright, one over gamma, and the overbright scale.
fn gamma(in: Varyings) -> vec4f {
    return gamma_corrected(fetch(in.uv), in.parameters);
}

fn gamma_corrected(colour: vec3f, by: vec4f) -> vec4f {
    return vec4f(pow(max(colour * by.x, vec3f(1e-9)), by.yyy) * by.z, 1.0);
}

// r_anaglyphMode. parameters: the same, and a bit for each channel of the left eye, then of the right eye, whose
// picture is the second.
fn anaglyph(in: Varyings) -> vec4f {
    let bits = vec3u(u32(in.parameters.w)) >> vec3u(0u, 1u, 2u);
    let right = textureSample(second, second_sampler, in.uv).rgb * vec3f((bits >> vec3u(3u)) & vec3u(1u));
    return gamma_corrected(fetch(in.uv) * vec3f(bits & vec3u(1u)) + right, in.parameters);
}
