// r_softParticles: a sprite has faded out where it touches what is behind it, and is whole this far in front.
const SOFT_DEPTH = 12.0;

fn soft_particle_fade(geometry: vec4f, frag_coord: vec4f) -> f32 {
    return saturate((unpack_depth(geometry) - 1.0 / frag_coord.w) / SOFT_DEPTH);
}
