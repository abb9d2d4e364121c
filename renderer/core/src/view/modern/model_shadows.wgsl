// a: the tile's middle and side in pixels, and the radius that it covers. b: the darkness, and how far the shadow reaches.

const TAPS = 4;
const PENUMBRA_PER_UNIT = 0.06;

fn effect(in: Varyings) -> vec4f {
    let surface = surface_under(in);
    let place = in_light_space(in, surface.position);
    let radius = in.a.w;
    if !surface.takes_shadows || any(abs(place.xy) > vec2f(radius)) {
        return vec4f(1.0);
    }
    // The edge softens with the distance from the model.
    let blur = 1.0 + PENUMBRA_PER_UNIT * max(place.z - radius, 0.0);
    var hidden = 0.0;
    for (var tap = 0; tap < TAPS; tap++) {
        let within = clamp((place.xy + disc(in, tap, f32(TAPS)) * blur) / radius, vec2f(-0.99), vec2f(0.99));
        let gap = place.z - unpack_depth(load_second(vec2i(in.a.xy + within * in.a.z / 2.0)));
        hidden += step(0.0, gap) * saturate(2.0 - 2.0 * gap / in.b.y) / f32(TAPS);
    }
    let facing = smoothstep(0.0, 0.3, -dot(surface.normal, in.row_z.xyz));
    return vec4f(1.0 - in.b.x * hidden * facing, 1.0, 1.0, 1.0);
}
