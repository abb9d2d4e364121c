// tcMod turb
fn tc_mod_turb(uv: vec2f, position: vec3f, amplitude: f32, phase: f32) -> vec2f {
    const WAVELENGTH = 1024.0;
    let s = wave_sin((position.x + position.z) / WAVELENGTH + phase);
    let t = wave_sin(position.y / WAVELENGTH + phase);
    return uv + amplitude * vec2f(s, t);
}
