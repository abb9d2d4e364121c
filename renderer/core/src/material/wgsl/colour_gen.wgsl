// rgbGen and alphaGen: identity, const, wave, entity, vertex and their kin differ only in the draw's two values.
fn colour_gen(vertex_colour: vec4f, constant: vec4f, vertex_factor: vec4f) -> vec4f {
    return constant + vertex_factor * vertex_colour;
}
