// Dynamic lights. Offsets are in units of the light's radius.

// r_dlightMode 0 projects a round image from above. It is whole to half a radius above and below, and gone at one.
fn dlight_strength(to_light: vec3f, normal: vec3f, least_facing: f32) -> f32 {
    return saturate(2.0 - 2.0 * abs(to_light.z)) * step(least_facing, dot(to_light, normal));
}

fn dlight_uv(to_light: vec3f) -> vec2f {
    return to_light.xy + 0.5;
}

// r_dlightMode 1 and 2: towards the nearest point of a light that may be a line. line.w is 1 over its squared length.
fn pixel_light_vector(from_start: vec3f, line: vec4f) -> vec3f {
    return line.xyz * saturate(dot(from_start, line.xyz) * line.w) - from_start;
}

fn pixel_light_attenuation(to_light: vec3f) -> f32 {
    return saturate(1.0 - dot(to_light, to_light));
}
