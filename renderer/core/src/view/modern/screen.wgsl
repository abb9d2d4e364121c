// What the full-screen effects share. Each defines `effect`, and says what its uniforms `a` to `d` are.

@group(0) @binding(0) var<uniform> draw: array<vec4f, 9>;
@group(1) @binding(0) var first: texture_2d<f32>;
@group(1) @binding(1) var second: texture_2d<f32>;
@group(2) @binding(0) var first_sampler: sampler;
@group(2) @binding(1) var second_sampler: sampler;

struct Varyings {
    @builtin(position) pixel: vec4f,
    @location(0) uv: vec2f,
    // From a pixel of the geometry buffer to its ray: a scale, then an offset.
    @location(1) @interpolate(flat) lens: vec4f,
    // From eye space to a light's.
    @location(2) @interpolate(flat) row_x: vec4f,
    @location(3) @interpolate(flat) row_y: vec4f,
    @location(4) @interpolate(flat) row_z: vec4f,
    @location(5) @interpolate(flat) a: vec4f,
    @location(6) @interpolate(flat) b: vec4f,
    @location(7) @interpolate(flat) c: vec4f,
    @location(8) @interpolate(flat) d: vec4f,
}

@vertex fn vertex_main(@builtin(vertex_index) index: u32) -> Varyings {
    let uv = vec2f(vec2u(index & 1u, index >> 1u)) * 2.0;
    let clip = vec4f(uv * 2.0 - 1.0, draw[8].x, 1.0);
    return Varyings(clip, uv, draw[0], draw[1], draw[2], draw[3], draw[4], draw[5], draw[6], draw[7]);
}

@fragment fn fragment_main(in: Varyings) -> @location(0) vec4f {
    return effect(in);
}

fn load_first(pixel: vec2i) -> vec4f {
    return textureLoad(first, clamp(pixel, vec2i(0), vec2i(textureDimensions(first)) - 1), 0);
}

fn load_second(pixel: vec2i) -> vec4f {
    return textureLoad(second, clamp(pixel, vec2i(0), vec2i(textureDimensions(second)) - 1), 0);
}

// In eye space, with the normal towards the eye.
struct Surface {
    position: vec3f,
    normal: vec3f,
    takes_occlusion: bool,
    takes_shadows: bool,
}

fn position_at(pixel: vec2i, stored: vec4f, lens: vec4f) -> vec3f {
    return vec3f((vec2f(pixel) + 0.5) * lens.xy + lens.zw, 1.0) * unpack_depth(stored);
}

// Shade is worked out at half size, for the top left of each four pixels of the geometry buffer, which is `first`.
fn surface_under(in: Varyings) -> Surface {
    let pixel = vec2i(in.pixel.xy) * 2;
    let stored = load_first(pixel);
    let position = position_at(pixel, stored, in.lens);
    let normal = unpack_normal(stored);
    return Surface(position, select(normal, -normal, dot(normal, position) > 0.0), stored.x > 0.0, stored.y > 0.0);
}

fn in_light_space(in: Varyings, position: vec3f) -> vec3f {
    let point = vec4f(position, 1.0);
    return vec3f(dot(in.row_x, point), dot(in.row_y, point), dot(in.row_z, point));
}

// The weight of a sample in a bilateral filter: 1 while its depth is within 4% of `depth`, and 0 from 8% on.
fn depth_weight(sample_depth: f32, depth: f32) -> f32 {
    return saturate(2.0 - 25.0 * abs(sample_depth - depth) / depth);
}

const GOLDEN_ANGLE_TURNS = 0.381966;
const FULL_TURN = 6.2831853;

// One of `count` points that spread evenly over the unit disc. Each pixel of a 4 by 4 block turns them differently,
// and the blur is as large as that block, so no noise is left.
fn disc(in: Varyings, index: i32, count: f32) -> vec2f {
    let cell = vec2u(in.pixel.xy) & vec2u(3u);
    let order = f32(((cell.x * 4u + cell.y) * 7u) & 15u) / 16.0;
    let angle = (f32(index) * GOLDEN_ANGLE_TURNS + f32(cell.x + cell.y * 4u) / 16.0) * FULL_TURN;
    return vec2f(cos(angle), sin(angle)) * sqrt((f32(index) + order + 0.03) / count);
}
