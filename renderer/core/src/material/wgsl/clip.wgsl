fn clip_position(to_clip: mat4x4f, position: vec3f) -> vec4f {
    return to_clip[0] * position.x + to_clip[1] * position.y + to_clip[2] * position.z + to_clip[3];
}
