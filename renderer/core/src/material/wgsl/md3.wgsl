// An MD3 vertex is four 16-bit integers: a position in 64ths of a unit, and a normal.
fn md3_position(frame: vec4i, old_frame: vec4i, back_lerp: f32) -> vec3f {
    return mix(vec3f(frame.xyz), vec3f(old_frame.xyz), back_lerp) / 64.0;
}

// A byte for each of two angles. The stock renderer looks them up in its sine table, whose turn is 1024 / 1023 of 2 pi.
fn md3_unpack_normal(packed: i32) -> vec3f {
    const RADIANS_PER_STEP = 6.2893272 / 256.0;
    const QUARTER_TURN = 64;
    let steps = vec2i(packed, packed >> 8u);
    // Both sines, then both cosines.
    let sines = sin(vec4f(vec4i(steps, steps + QUARTER_TURN) & vec4i(255)) * RADIANS_PER_STEP);
    return vec3f(sines.w * sines.x, sines.y * sines.x, sines.z);
}

fn md3_normal(frame: vec4i, old_frame: vec4i, back_lerp: f32) -> vec3f {
    return safe_normalize(mix(md3_unpack_normal(frame.w), md3_unpack_normal(old_frame.w), back_lerp));
}
