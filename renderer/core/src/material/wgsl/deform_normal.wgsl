// Three numbers from -0.5 to 0.5. The constants only have to mix well.
fn hash(seed: vec3f) -> vec3f {
    var mixed = fract(seed * vec3f(0.1031, 0.1030, 0.0973));
    mixed += dot(mixed, mixed.yxz + 33.33);
    return fract((mixed.xxy + mixed.yxx) * mixed.zyx) - 0.5;
}

// A random vector for each position, which drifts to a new one in each unit of time.
fn noise(position: vec3f, time: f32) -> vec3f {
    const SEED_STEP = 17.0;
    let tick = floor(time);
    let seed = position + tick * SEED_STEP;
    return mix(hash(seed), hash(seed + SEED_STEP), time - tick);
}

// deformVertexes normal
fn deform_normal(normal: vec3f, position: vec3f, amplitude: f32, time: f32) -> vec3f {
    return safe_normalize(normal + amplitude * noise(position, time));
}
