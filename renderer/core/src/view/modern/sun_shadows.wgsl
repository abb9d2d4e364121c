// a, b, c: each cascade's middle, its radius and its number. d: the light in the shade and in the sun, and a map's side.

const TAPS = 3;
// The rest of a cascade is room for the taps.
const USABLE_SHARE = 0.95;
const NORMAL_OFFSET_TEXELS = 2.0;
const FILTER_RADIUS_TEXELS = 1.5;

fn holds(cascade: vec4f, place: vec3f) -> bool {
    return all(abs(place.xy - cascade.xy) < vec2f(cascade.z * USABLE_SHARE));
}

fn effect(in: Varyings) -> vec4f {
    let surface = surface_under(in);
    if !surface.takes_shadows {
        return vec4f(1.0);
    }
    let facing = smoothstep(0.0, 0.2, -dot(surface.normal, in.row_z.xyz));
    let place = in_light_space(in, surface.position);
    let cascade = select(select(in.c, in.b, holds(in.b, place)), in.a, holds(in.a, place));
    var lit = 0.0;
    if facing > 0.0 && holds(cascade, place) {
        let texel = 2.0 * cascade.z / in.d.z;
        let lifted = in_light_space(in, surface.position + surface.normal * texel * NORMAL_OFFSET_TEXELS);
        for (var tap = 0; tap < TAPS; tap++) {
            let offset = disc(in, tap, f32(TAPS)) * FILTER_RADIUS_TEXELS;
            let at = (lifted.xy - cascade.xy) / texel + offset + in.d.z * vec2f(cascade.w + 0.5, 0.5);
            lit += step(lifted.z, unpack_depth(load_second(vec2i(at)))) / f32(TAPS);
        }
    }
    return vec4f(mix(in.d.x, in.d.y, lit * facing), 1.0, 1.0, 1.0);
}
