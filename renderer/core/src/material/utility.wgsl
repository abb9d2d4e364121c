// The shaders that are not made from materials. Each fragment function says what it takes from `first`.

@group(0) @binding(0) var<uniform> draw: array<vec4f, 4>;
@group(1) @binding(0) var picture: texture_2d<f32>;
@group(2) @binding(0) var picture_sampler: sampler;
@group(1) @binding(1) var glow: texture_2d<f32>;
@group(2) @binding(1) var glow_sampler: sampler;

struct Varyings {
    @builtin(position) pixel: vec4f,
    @location(0) at: vec2f,
    @location(1) @interpolate(flat) first: vec4f,
}

// One triangle over the whole viewport. The draw's numbers are `first`, then the depth.
fn cover(index: u32) -> Varyings {
    let at = vec2f(vec2u(index & 1u, index >> 1u)) * 2.0;
    return Varyings(vec4f(at * 2.0 - 1.0, draw[1].x, 1.0), at, draw[0]);
}

// The draw's numbers are a matrix.
fn placed(position: vec3f) -> Varyings {
    return Varyings(mat4x4f(draw[0], draw[1], draw[2], draw[3]) * vec4f(position, 1.0), vec2f(0.0), vec4f(0.0));
}

fn look(at: vec2f) -> vec3f {
    return textureSample(picture, picture_sampler, at).rgb;
}

// first: the colour.
fn flat(in: Varyings) -> vec4f {
    return in.first;
}

// first: a quarter of an output pixel, and the threshold.
fn bright(in: Varyings) -> vec4f {
    var sum = vec3f(0.0);
    for (var corner = 0u; corner < 4u; corner++) {
        let colour = look(in.at + in.first.xy * (vec2f(vec2u(corner & 1u, corner >> 1u)) * 2.0 - 1.0));
        sum += colour * smoothstep(in.first.z - 0.05, in.first.z + 0.05, max(colour.r, max(colour.g, colour.b)));
    }
    return vec4f(sum / 4.0, 1.0);
}

// first: one pixel along the blur. A Gaussian of 13 pixels, two to a sample.
fn blur(in: Varyings) -> vec4f {
    let near = look(in.at + in.first.xy * 1.458) + look(in.at - in.first.xy * 1.458);
    let middle = look(in.at + in.first.xy * 3.404) + look(in.at - in.first.xy * 3.404);
    let far = look(in.at + in.first.xy * 5.352) + look(in.at - in.first.xy * 5.352);
    return vec4f(look(in.at) * 0.137 + near * 0.2393 + middle * 0.1394 + far * 0.0528, 1.0);
}

// An 8 x 8 Bayer matrix, from -0.5 to 0.5.
fn dither(pixel: vec2f) -> f32 {
    let y = u32(pixel.y);
    let mixed = u32(pixel.x) ^ y;
    let high = ((mixed & 1u) << 5u) | ((y & 1u) << 4u) | ((mixed & 2u) << 2u);
    return (f32(high | ((y & 2u) << 1u) | ((mixed & 4u) >> 1u) | ((y & 4u) >> 2u)) + 0.5) / 64.0 - 0.5;
}

// first: the size of a dither step.
fn compose(in: Varyings) -> vec4f {
    return vec4f(look(in.at) + dither(in.pixel.xy) * in.first.x, 1.0);
}

// first: the same, and the strength of the glow.
fn compose_with_bloom(in: Varyings) -> vec4f {
    return compose(in) + vec4f(textureSample(glow, glow_sampler, in.at).rgb * in.first.y, 0.0);
}

// first: the scale that undoes folded overbright, one over gamma, and the overbright scale.
fn gamma(in: Varyings) -> vec4f {
    return brightened(look(in.at), in.first);
}

fn brightened(colour: vec3f, by: vec4f) -> vec4f {
    return vec4f(pow(max(colour * by.x, vec3f(1e-9)), by.yyy) * by.z, 1.0);
}

// first: the same, and a bit for each channel of the left eye, then of the right eye, whose picture is the second.
fn anaglyph(in: Varyings) -> vec4f {
    let bits = vec3u(u32(in.first.w)) >> vec3u(0u, 1u, 2u);
    let right = textureSample(glow, glow_sampler, in.at).rgb * vec3f((bits >> vec3u(3u)) & vec3u(1u));
    return brightened(look(in.at) * vec3f(bits & vec3u(1u)) + right, in.first);
}
