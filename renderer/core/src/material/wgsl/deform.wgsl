// deformVertexes wave: the phase at a vertex.
fn deform_wave_phase(position: vec3f, phase: f32, spread: f32) -> f32 {
    return phase + spread * (position.x + position.y + position.z);
}

// deformVertexes wave: how far a vertex moves, given the wave form's value at its phase.
fn deform_wave(normal: vec3f, base: f32, amplitude: f32, wave: f32) -> vec3f {
    return normal * (base + amplitude * wave);
}

// deformVertexes bulge: how far a vertex moves.
fn deform_bulge(normal: vec3f, uv: vec2f, width: f32, height: f32, phase: f32) -> vec3f {
    return normal * (height * wave_sin(uv.x * width + phase));
}

// deformVertexes projectionShadow: slides a vertex along the light until it is on the ground.
fn deform_projection_shadow(position: vec3f, ground: vec4f, to_light: vec3f) -> vec3f {
    return position - to_light * dot(vec4f(position, 1.0), ground);
}
