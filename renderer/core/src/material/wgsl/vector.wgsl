// Unlike normalize, it makes no NaN of a zero vector.
fn safe_normalize(vector: vec3f) -> vec3f {
    return vector * inverseSqrt(max(dot(vector, vector), 1e-12));
}

// Both the direction and its reflection point away from the surface.
fn reflection(direction: vec3f, normal: vec3f) -> vec3f {
    return normal * (2.0 * dot(normal, direction)) - direction;
}
