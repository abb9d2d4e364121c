// A bilateral blur: averages 4 by 4 pixels of shade, without those at another depth.

fn effect(in: Varyings) -> vec4f {
    let middle = load_first(vec2i(in.pixel.xy));
    var sum = vec2f(0.0);
    for (var tap = 0; tap < 16; tap++) {
        let shade = load_first(vec2i(in.pixel.xy) + vec2i(tap & 3, tap >> 2u) - 1);
        sum += vec2f(shade.x, 1.0) * depth_weight(shade.y, middle.y);
    }
    return vec4f(sum.x / sum.y, middle.y, 0.0, 1.0);
}
