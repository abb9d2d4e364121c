// tcMod scale, scroll, rotate, stretch, transform and entityTranslate: any run of them, multiplied out for the draw.
fn tc_mod(uv: vec2f, s_axis: vec2f, t_axis: vec2f, offset: vec2f) -> vec2f {
    return s_axis * uv.x + t_axis * uv.y + offset;
}
