// r_greyscale
fn greyscale(colour: vec4f, amount: f32) -> vec4f {
    const REC_709_LUMA = vec3f(0.2126, 0.7152, 0.0722);
    return vec4f(mix(colour.rgb, vec3f(dot(colour.rgb, REC_709_LUMA)), amount), colour.a);
}
