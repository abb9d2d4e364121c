fn lambert(normal: vec3f, to_light: vec3f) -> f32 {
    return saturate(dot(normal, safe_normalize(to_light)));
}
