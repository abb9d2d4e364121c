// Enlarges the shade in `second` to the geometry buffer's edges. The blend doubles the result, so it can brighten.

fn effect(in: Varyings) -> vec4f {
    let stored = load_first(vec2i(in.pixel.xy));
    let depth = unpack_depth(stored);
    // The blur has moved the shade by half a pixel of its own.
    let place = (in.pixel.xy - 1.5) / 2.0;
    var sum = vec2f(1e-4);
    for (var tap = 0; tap < 4; tap++) {
        let corner = floor(place) + vec2f(vec2i(tap & 1, tap >> 1u));
        let shade = load_second(vec2i(corner));
        let nearness = 1.01 - abs(corner - place);
        sum += vec2f(shade.x, 1.0) * nearness.x * nearness.y * depth_weight(shade.y, depth);
    }
    return vec4f(vec3f(select(1.0, sum.x / sum.y, stored.x > 0.0) / 2.0), 1.0);
}
