// What generated vertex shaders share. The waves match those of wave.rs.

fn wave_part(turns: f32) -> f32 {
    return floor(fract(turns) * 1024.0) / 1024.0;
}

fn wave_sin(turns: f32) -> f32 {
    return sin(wave_part(turns) * 6.2893272);
}

fn wave_triangle(turns: f32) -> f32 {
    return 1.0 - abs(fract(wave_part(turns) + 0.25) * 4.0 - 2.0);
}

fn wave_square(turns: f32) -> f32 {
    return select(-1.0, 1.0, wave_part(turns) < 0.5);
}

fn wave_inverse_sawtooth(turns: f32) -> f32 {
    return 1.0 - wave_part(turns);
}

fn scatter(seed: vec3f) -> vec3f {
    var mixed = fract(seed * vec3f(0.1031, 0.1030, 0.0973));
    mixed += dot(mixed, mixed.yxz + 33.33);
    return fract((mixed.xxy + mixed.yxx) * mixed.zyx) - 0.5;
}

// A random vector for each place, which drifts to a new one in each unit of time.
fn noise(place: vec3f, time: f32) -> vec3f {
    let tick = floor(time);
    return mix(scatter(place + tick * 17.0), scatter(place + tick * 17.0 + 17.0), time - tick);
}

// An MD3 normal: two angles in 256ths of a turn, through the same table as the waves.
fn unpack_direction(packed: i32) -> vec3f {
    let steps = vec2i(packed, packed >> 8u);
    let sines = sin(vec4f(vec4i(steps, steps + 64) & vec4i(255)) * (6.2893272 / 256.0));
    return vec3f(sines.w * sines.x, sines.y * sines.x, sines.z);
}

fn unit(vector: vec3f) -> vec3f {
    return vector * inverseSqrt(max(dot(vector, vector), 1e-12));
}

fn mirrored(towards: vec3f, normal: vec3f) -> vec3f {
    return normal * (2.0 * dot(normal, towards)) - towards;
}

fn environment(position: vec3f, normal: vec3f, eye: vec3f) -> vec2f {
    return 0.5 + mirrored(unit(eye - position), normal).yz * vec2f(0.5, -0.5);
}

// The light that this highlight comes from is at a fixed place in every map.
fn specular(position: vec3f, normal: vec3f, eye: vec3f) -> f32 {
    let glint = saturate(dot(mirrored(unit(vec3f(-960.0, 1980.0, 96.0) - position), normal), unit(eye - position)));
    return glint * glint * glint * glint;
}

// The share of the way from the eye to a point that runs through fog. Depths count down from the fog's surface.
fn fog_share(depth: f32, eye_depth: f32) -> f32 {
    let from_outside = select(0.0, depth / max(depth - eye_depth, 1e-6), depth >= 1.0);
    return select(step(0.0, depth), from_outside, eye_depth < 0.0);
}

// Into the fog table, for a distance at which 1 is opaque.
fn fog_coordinates(distance: f32, share: f32) -> vec2f {
    return vec2f(distance / 8.0 + 1.0 / 512.0, (1.0 + 30.0 * share) / 32.0);
}

// From a point to the nearest point of a light that may be a line.
fn towards_light(position: vec3f, start: vec3f, line: vec4f) -> vec3f {
    return start + line.xyz * saturate(dot(position - start, line.xyz) * line.w) - position;
}
