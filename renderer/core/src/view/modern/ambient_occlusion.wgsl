// a: the radius in units, and the strength. It writes the share of light that is left, and the depth for the blur.

const TAPS = 8;
// Flat and gently curved surfaces do not darken themselves.
const LEAST_SINE = 0.2;
// Near the eye the taps spread no further than this, as a tangent.
const MAX_SPREAD = 0.3;
const MIN_LIGHT = 0.35;

fn effect(in: Varyings) -> vec4f {
    let surface = surface_under(in);
    var hidden = 0.0;
    if surface.takes_occlusion && in.a.y > 0.0 {
        let reach = min(in.a.x / surface.position.z, MAX_SPREAD) / in.lens.xy;
        for (var tap = 0; tap < TAPS; tap++) {
            let pixel = vec2i(in.pixel.xy) * 2 + vec2i(disc(in, tap, f32(TAPS)) * reach);
            let towards = position_at(pixel, load_first(pixel), in.lens) - surface.position;
            let distance = length(towards);
            let sine = dot(towards, surface.normal) / (distance + 0.5);
            // What is far in front hides nothing, or every model would have a halo.
            hidden += saturate(sine - LEAST_SINE) * saturate(2.0 - 1.5 * distance / in.a.x);
        }
    }
    return vec4f(max(1.0 - in.a.y * hidden / f32(TAPS), MIN_LIGHT), surface.position.z, 0.0, 1.0);
}
