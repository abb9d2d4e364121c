//! Writes the shader for a shape.
//!
//! The vertex stage reads a draw's numbers from `draw[0]`, `draw[1]` and so on, in the order that
//! [`super::parameters`] writes them. The fragment stage reads no uniforms, only what is interpolated.

use super::shape::{AlphaShape, DeformShape, Fade, LayerShape, Mapping, Output, Shape, Step};
use super::source::{Attribute, Source};
use super::{Receives, Role};
use vkarena_formats::script::{AlphaFunc, Blend, Factor, WaveForm};
use vkarena_vulkan::PipelineSource;

macro_rules! emit {
    ($text:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $text.push_str(&line);
        $text.push('\n');
    }};
}

pub(super) use emit;

/// A soft sprite has faded out where it touches what is behind it, and is whole this far in front.
const SOFT_DEPTH: f32 = 12.0;

#[derive(Default)]
pub(super) struct Writer {
    vertex: String,
    pub fragment: String,
    bindings: String,
    slots: usize,
    textures: usize,
    /// The components of each interpolated vector. Small values share one.
    varyings: Vec<Vec<String>>,
}

/// The pipeline, and how many vectors of parameters it reads.
pub fn write(shape: &Shape) -> (PipelineSource, usize) {
    let mut writer = Writer::default();
    let [x, y, z, w, eye] = writer.slots();
    emit!(writer.vertex, "let eye = {eye}.xyz;");
    writer.fetch(shape.source, &eye);
    shape.deforms.iter().for_each(|&deform| writer.deform(deform));
    emit!(writer.vertex, "let point = vec4f(position, 1.0);");
    emit!(writer.vertex, "out.clip = {x} * position.x + {y} * position.y + {z} * position.z + {w};");
    emit!(writer.fragment, "var colour = vec3f({});", if shape.output == Output::Filter { "1.0" } else { "0.0" });
    emit!(writer.fragment, "var alpha = 1.0;");
    for (index, layer) in shape.layers.iter().enumerate() {
        writer.vertex.push_str("{\n");
        writer.fragment.push_str("{\n");
        writer.layer(layer, shape);
        writer.blend(layer, shape, index == 0);
        writer.vertex.push_str("}\n");
        writer.fragment.push_str("}\n");
    }
    if shape.is_soft {
        writer.soften(shape.output);
    }
    let multiplies = match shape.output {
        Output::Opaque | Output::Over => false,
        Output::Filter => true,
        Output::Single => matches!(shape.layers[0].blend.source, Factor::DstColour | Factor::Zero),
    };
    emit!(
        writer.fragment,
        "return vec4f(colour * {}.0, alpha);",
        if multiplies { 1 } else { 1 << shape.brightness_bits }
    );
    let slots = writer.slots;
    (writer.finish(shape), slots)
}

fn passes(test: AlphaFunc) -> &'static str {
    match test {
        AlphaFunc::AboveZero => "layer.a > 0.002",
        AlphaFunc::BelowHalf => "layer.a < 0.5",
        AlphaFunc::AtLeastHalf => "layer.a >= 0.5",
    }
}

fn factor(factor: Factor) -> &'static str {
    match factor {
        Factor::Zero | Factor::OneMinusDstAlpha | Factor::SrcAlphaSaturate => "0.0",
        Factor::One | Factor::DstAlpha => "1.0",
        Factor::SrcColour => "layer.rgb",
        Factor::OneMinusSrcColour => "(1.0 - layer.rgb)",
        Factor::DstColour => "colour",
        Factor::OneMinusDstColour => "(1.0 - colour)",
        Factor::SrcAlpha => "layer.a",
        Factor::OneMinusSrcAlpha => "(1.0 - layer.a)",
    }
}

/// `layer * source + behind * destination`, without the terms that are zero.
fn blended(blend: Blend, behind: &str) -> String {
    let terms = [("layer.rgb", blend.source), (behind, blend.destination)];
    let terms: Vec<_> = terms
        .iter()
        .filter(|term| term.1 != Factor::Zero)
        .map(|(value, by)| format!("{value} * {}", factor(*by)))
        .collect();
    if terms.is_empty() { "vec3f(0.0)".into() } else { terms.join(" + ") }
}

impl Writer {
    pub fn slots<const N: usize>(&mut self) -> [String; N] {
        self.slots += N;
        std::array::from_fn(|index| format!("draw[{}]", self.slots - N + index))
    }

    /// Hands a vertex value of `size` components to the fragment stage, and answers what it is called there.
    pub fn interpolate(&mut self, value: &str, size: usize) -> String {
        let index = self.varyings.iter().position(|used| used.len() + size <= 4).unwrap_or_else(|| {
            self.varyings.push(Vec::new());
            self.varyings.len() - 1
        });
        let first = self.varyings[index].len();
        emit!(self.vertex, "let handed{index}{first} = {value};");
        for (from, to) in "xyzw".chars().zip(&["x", "y", "z", "w"][first..first + size]) {
            emit!(self.vertex, "out.v{index}.{to} = handed{index}{first}.{from};");
            self.varyings[index].push((*to).into());
        }
        format!("in.v{index}.{}", &"xyzw"[first..first + size])
    }

    /// Adds functions to the shader, unless it has them.
    pub fn include(&mut self, wgsl: &str) {
        if !self.bindings.contains(wgsl) {
            self.bindings.push_str(wgsl);
        }
    }

    /// Declares the next texture, and answers it and its sampler as two arguments.
    pub fn bind(&mut self) -> String {
        let index = self.textures;
        self.textures += 1;
        emit!(self.bindings, "@group(1) @binding({index}) var texture{index}: texture_2d<f32>;");
        emit!(self.bindings, "@group(2) @binding({index}) var sampler{index}: sampler;");
        format!("texture{index}, sampler{index}")
    }

    fn sample(&mut self, at: &str) -> String {
        format!("textureSample({}, {at})", self.bind())
    }

    /// Fades the result out as it comes near the geometry buffer's depth.
    fn soften(&mut self, output: Output) {
        self.include(include_str!("geometry.wgsl"));
        let index = self.textures;
        self.bind();
        emit!(self.fragment, "let behind = unpack_depth(textureLoad(texture{index}, vec2i(in.pixel.xy), 0));");
        emit!(self.fragment, "let softness = saturate((behind - 1.0 / in.pixel.w) / {SOFT_DEPTH:?});");
        emit!(
            self.fragment,
            "colour = mix(vec3f({}), colour, softness);",
            if output == Output::Filter { "1.0" } else { "0.0" }
        );
        emit!(self.fragment, "alpha = mix(1.0, alpha, softness);");
    }

    /// Defines `position`. Lines that define other values are kept only if something uses them.
    fn fetch(&mut self, source: Source, eye: &str) {
        match source {
            Source::Plain | Source::Cover => self.vertex.push_str(
                "var position = in_position;\nvar normal = in_normal;\nlet uv = in_uv;\nlet lightmap = in_lightmap;\nlet paint = in_colour;\n",
            ),
            Source::Morphed => {
                emit!(self.vertex, "var position = mix(vec3f(in_new.xyz), vec3f(in_old.xyz), {eye}.w) / 64.0;");
                emit!(self.vertex, "var normal = unit(mix(unpack_direction(in_new.w), unpack_direction(in_old.w), {eye}.w));");
                self.vertex.push_str("let uv = in_uv;\nlet lightmap = in_uv;\nlet paint = vec4f(0.0);\n");
            }
            Source::Skinned => {
                emit!(self.bindings, "@group(0) @binding(1) var<uniform> joints: array<mat3x4f, 256>;");
                let sum = |term: fn(char) -> String| "xyzw".chars().map(term).collect::<Vec<_>>().join(" + ");
                emit!(self.vertex, "var position = {};", sum(|j| format!("in_{j} * joints[in_joints.{j}]")));
                emit!(self.vertex, "var normal = {};", sum(|j| format!("vec4f(in_normal * in_{j}.w, 0.0) * joints[in_joints.{j}]")));
                self.vertex.push_str("let uv = in_uv;\nlet lightmap = in_uv;\nlet paint = in_colour;\n");
            }
        }
    }

    fn deform(&mut self, deform: DeformShape) {
        let [p] = self.slots();
        match deform {
            DeformShape::Wave(form) => {
                let form = match form {
                    WaveForm::Sin | WaveForm::Noise => "wave_sin",
                    WaveForm::Triangle => "wave_triangle",
                    WaveForm::Square => "wave_square",
                    WaveForm::Sawtooth => "wave_part",
                    WaveForm::InverseSawtooth => "wave_inverse_sawtooth",
                };
                emit!(
                    self.vertex,
                    "position += normal * ({p}.x + {p}.y * {form}({p}.z + {p}.w * (position.x + position.y + position.z)));"
                );
            }
            DeformShape::Normal => emit!(self.vertex, "normal = unit(normal + {p}.x * noise(position, {p}.y));"),
            DeformShape::Bulge => emit!(self.vertex, "position += normal * ({p}.y * wave_sin(uv.x * {p}.x + {p}.z));"),
            DeformShape::Move => emit!(self.vertex, "position += {p}.xyz;"),
            DeformShape::Projection => {
                let [light] = self.slots();
                emit!(self.vertex, "position -= {light}.xyz * dot(vec4f(position, 1.0), {p});");
            }
        }
    }

    /// Defines `fog_ray`, from the eye in units of the opaque distance, `fog_depth` along the view, and `share`.
    fn fog(&mut self) {
        let [ahead, depth, scale] = self.slots();
        emit!(self.vertex, "let fog_ray = (position - eye) * {scale}.x;");
        emit!(self.vertex, "let fog_depth = dot(point, {ahead});");
        emit!(self.vertex, "let share = fog_share(dot(point, {depth}), {scale}.y);");
    }

    /// The fragment stage's expression for the layer's texture.
    fn texture(&mut self, layer: &LayerShape) -> String {
        let start = match layer.mapping {
            Mapping::None => return "vec4f(1.0)".into(),
            Mapping::Texture => "uv".into(),
            Mapping::Lightmap => "lightmap".into(),
            Mapping::Environment => "environment(position, normal, eye)".into(),
            Mapping::Vectors => {
                let [s, t] = self.slots();
                format!("vec2f(dot(point, {s}), dot(point, {t}))")
            }
        };
        emit!(self.vertex, "var at = {start};");
        for step in &layer.steps {
            if *step == Step::Matrix {
                let [turn, shift] = self.slots();
                emit!(self.vertex, "at = {turn}.xy * at.x + {turn}.zw * at.y + {shift}.xy;");
            } else {
                let [p] = self.slots();
                emit!(
                    self.vertex,
                    "at += {p}.x * vec2f(wave_sin((position.x + position.z) / 1024.0 + {p}.y), wave_sin(position.y / 1024.0 + {p}.y));"
                );
            }
        }
        let at = self.interpolate("at", 2);
        match layer.relief {
            Some(relief) => self.relief(relief, &at),
            None => self.sample(&at),
        }
    }

    /// The fragment stage's expression for the layer's colour.
    fn tint(&mut self, layer: &LayerShape, shape: &Shape) -> String {
        if !layer.tinted {
            return "1.0".into();
        }
        let [constant, by_vertex] = self.slots();
        emit!(self.vertex, "var tint = {constant} + {by_vertex} * paint;");
        if layer.diffuse {
            let [ambient, directed, towards] = self.slots();
            emit!(
                self.vertex,
                "tint = vec4f(saturate({ambient}.xyz + {directed}.xyz * max(dot(normal, {towards}.xyz), 0.0)), tint.a);"
            );
        }
        match layer.alpha {
            AlphaShape::FromTint => {}
            AlphaShape::Specular => emit!(self.vertex, "tint.a = specular(position, normal, eye);"),
            AlphaShape::Portal => {
                emit!(self.vertex, "tint.a = saturate(distance(position, eye) * {}.x);", self.slots::<1>()[0])
            }
        }
        if let Some(fade) = layer.fade {
            self.fog();
            emit!(
                self.vertex,
                "let clear = 1.0 - sqrt(saturate({} * share));",
                if shape.radial_fog { "length(fog_ray)" } else { "fog_depth" }
            );
            self.vertex.push_str(match fade {
                Fade::Colour => "tint = vec4f(tint.rgb * clear, tint.a);\n",
                Fade::Alpha => "tint.a *= clear;\n",
                Fade::Both => "tint *= clear;\n",
            });
        }
        if shape.greyscale_percent > 0 {
            let share = f32::from(shape.greyscale_percent) / 100.0;
            emit!(
                self.vertex,
                "tint = vec4f(mix(tint.rgb, vec3f(dot(tint.rgb, vec3f(0.2126, 0.7152, 0.0722))), {share:?}), tint.a);"
            );
        }
        self.interpolate("tint", 4)
    }

    /// Defines `layer` in the fragment stage.
    fn layer(&mut self, layer: &LayerShape, shape: &Shape) {
        let value = match layer.role {
            Role::Stage => format!("{} * {}", self.texture(layer), self.tint(layer, shape)),
            Role::Geometry(receives) => {
                self.include(include_str!("geometry.wgsl"));
                let [x, y, z] = self.slots();
                let placed =
                    format!("vec4f(dot({x}.xyz, normal), dot({y}.xyz, normal), dot({z}.xyz, normal), dot({z}, point))");
                let placed = self.interpolate(&placed, 4);
                let signs = match receives {
                    Receives::Nothing => "-1.0, -1.0",
                    Receives::Occlusion => "1.0, -1.0",
                    Receives::Everything => "1.0, 1.0",
                };
                format!("pack_geometry({placed}.xyz, {placed}.w, vec2f({signs}))")
            }
            Role::Fog => {
                self.fog();
                let at = if shape.radial_fog {
                    let ray = self.interpolate("vec4f(fog_ray, share)", 4);
                    format!("fog_coordinates(length({ray}.xyz), {ray}.w)")
                } else {
                    self.interpolate("fog_coordinates(fog_depth, share)", 2)
                };
                let [colour] = self.slots();
                format!("vec4f({}, {}.a)", self.interpolate(&colour, 3), self.sample(&at))
            }
            Role::Light => {
                let [place, colour] = self.slots();
                emit!(self.vertex, "let offset = ({place}.xyz - position) * {place}.w;");
                emit!(
                    self.vertex,
                    "let strength = saturate(2.0 - 2.0 * abs(offset.z)) * step({colour}.w, dot(offset, normal));"
                );
                let at = self.interpolate("offset.xy + 0.5", 2);
                format!(
                    "vec4f({} * {}.r, 1.0)",
                    self.interpolate(&format!("{colour}.rgb * strength"), 3),
                    self.sample(&at)
                )
            }
            Role::PixelLight => {
                let (skin, [place, line, colour]) = (self.texture(layer), self.slots());
                let offset = self.interpolate(&format!("(position - {place}.xyz) * {place}.w"), 3);
                let (line, normal, colour) =
                    (self.interpolate(&line, 4), self.interpolate("normal", 3), self.interpolate(&colour, 3));
                emit!(self.fragment, "let towards = towards_light({offset}, vec3f(0.0), {line});");
                emit!(self.fragment, "let strength = saturate(1.0 - dot(towards, towards));");
                let reflected = match layer.relief {
                    Some(_) => "(skin.rgb + gloss * highlight(bumped, unit(towards), to_eye)) * saturate(dot(bumped, unit(towards)))".into(),
                    None => format!("{skin}.rgb * saturate(dot(unit({normal}), unit(towards)))"),
                };
                format!("vec4f({reflected} * {colour} * strength, 1.0)")
            }
        };
        emit!(self.fragment, "let layer = {value};");
    }

    /// Works `layer` into `colour` and `alpha`.
    fn blend(&mut self, layer: &LayerShape, shape: &Shape, is_first: bool) {
        match layer.test {
            Some(test) if is_first && shape.state.alpha_to_coverage => {
                let edge = match test {
                    AlphaFunc::AboveZero => "layer.a - 0.004",
                    AlphaFunc::BelowHalf => "0.5 - layer.a",
                    AlphaFunc::AtLeastHalf => "layer.a - 0.5",
                };
                emit!(self.fragment, "alpha = saturate(({edge}) / max(fwidth(layer.a), 1e-4) + 0.5);");
            }
            // Left to the end: a pixel that is gone no longer helps its neighbours choose their mip levels.
            Some(test) if is_first => emit!(self.fragment, "kept = {};", passes(test)),
            _ => {}
        }
        let keep = |new: String, old: &str| match layer.test.filter(|_| !is_first) {
            Some(test) => format!("select({old}, {new}, {})", passes(test)),
            None => new,
        };
        let may_overflow = !matches!(layer.blend, Blend::REPLACE | Blend::FILTER | Blend::ALPHA);
        let colour = match shape.output {
            Output::Single => "layer.rgb".into(),
            _ if is_first && shape.output != Output::Filter => {
                blended(Blend { destination: Factor::Zero, ..layer.blend }, "")
            }
            Output::Opaque if may_overflow => format!("min({}, vec3f(1.0))", blended(layer.blend, "colour")),
            _ => blended(layer.blend, "colour"),
        };
        emit!(self.fragment, "colour = {};", keep(colour, "colour"));
        match shape.output {
            Output::Over => emit!(
                self.fragment,
                "alpha = {};",
                keep(format!("alpha * {}", factor(layer.blend.destination)), "alpha")
            ),
            Output::Single => emit!(self.fragment, "alpha = layer.a;"),
            Output::Opaque if matches!(layer.role, Role::Geometry(_)) => emit!(self.fragment, "alpha = layer.a;"),
            Output::Opaque | Output::Filter => {}
        }
    }

    fn finish(self, shape: &Shape) -> PipelineSource {
        let Self { mut vertex, mut fragment, bindings, slots, varyings, textures } = self;
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let uses = |text: &str, name: &str| text.split(|c| !is_word(c)).filter(|&word| word == name).count();
        for name in ["normal", "uv", "lightmap", "paint"] {
            if uses(&vertex, name) == 1 {
                vertex = vertex.lines().filter(|line| uses(line, name) == 0).flat_map(|line| [line, "\n"]).collect();
            }
        }
        if uses(&fragment, "kept") > 0 {
            fragment = format!("var kept = true;\n{}", fragment.replace("return ", "if !kept { discard; }\nreturn "));
        }
        let mut text = format!("{}\n{bindings}", include_str!("prelude.wgsl"));
        emit!(text, "@group(0) @binding(0) var<uniform> draw: array<vec4f, {slots}>;");
        let fields: String =
            varyings.iter().enumerate().map(|(i, used)| format!("@location({i}) v{i}: vec{}f, ", used.len())).collect();
        // Invariant, so that a second pass over a surface finds exactly the depth of the first.
        emit!(text, "struct Varyings {{ {fields}@builtin(position) @invariant clip: vec4f }}");
        let is_read = |attribute: &Attribute| uses(&vertex, &format!("in_{}", attribute.name)) > 0;
        let read = shape.source.attributes().iter().enumerate().filter(|(_, attribute)| is_read(attribute));
        let inputs: String = read
            .map(|(at, attribute)| format!("@location({at}) in_{}: {}, ", attribute.name, attribute.wgsl_type()))
            .collect();
        emit!(text, "@vertex fn vertex_main({inputs}) -> Varyings {{\nvar out: Varyings;\n{vertex}return out;\n}}");
        let fields = if shape.is_soft { fields + "@builtin(position) pixel: vec4f" } else { fields };
        let received = if fields.is_empty() { "" } else { "in: Received" };
        if !fields.is_empty() {
            emit!(text, "struct Received {{ {fields} }}");
        }
        emit!(text, "@fragment fn fragment_main({received}) -> @location(0) vec4f {{\n{fragment}}}");
        PipelineSource { wgsl: text, layout: shape.source.layout(is_read), state: shape.state, textures }
    }
}
