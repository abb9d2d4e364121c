@group(0) @binding(1) var<uniform> joints: array<mat3x4f, 256>;

// For each of its four joints, a vertex has (position, 1) times that joint's weight.
fn skinned_position(indices: vec4u, a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> vec3f {
    return a * joints[indices.x] + b * joints[indices.y] + c * joints[indices.z] + d * joints[indices.w];
}

fn skinned_normal(indices: vec4u, normal: vec3f, weights: vec4f) -> vec3f {
    return vec4f(normal * weights.x, 0.0) * joints[indices.x]
        + vec4f(normal * weights.y, 0.0) * joints[indices.y]
        + vec4f(normal * weights.z, 0.0) * joints[indices.z]
        + vec4f(normal * weights.w, 0.0) * joints[indices.w];
}
