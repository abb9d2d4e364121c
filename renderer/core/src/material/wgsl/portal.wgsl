// alphaGen portal
fn alpha_gen_portal(position: vec3f, eye: vec3f, inverse_range: f32) -> f32 {
    return saturate(distance(position, eye) * inverse_range);
}
