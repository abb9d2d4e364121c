//! The crosshair, the status lines, the console and the loading bar, all through the renderer's 2D path.

use crate::console::{Prompt, Transcript};
use vkarena_core::glam::{Vec2, vec2};
use vkarena_core::{Host, MaterialId, Quad, Renderer};

const WHITE: [u8; 4] = [255; 4];
const ACCENT: [u8; 4] = [255, 170, 60, 255];

#[derive(Clone, Copy, Default)]
pub struct Hud {
    font: MaterialId,
    fill: MaterialId,
}

fn screen(renderer: &Renderer) -> Vec2 {
    renderer.size().map(|side| side as f32).into()
}

/// A whole multiple of the font's 8 pixels.
fn glyph_size(renderer: &Renderer) -> Vec2 {
    Vec2::splat((screen(renderer).y / 480.0).round().max(1.0) * 8.0)
}

impl Hud {
    pub fn register(renderer: &mut Renderer, host: &mut dyn Host) -> Self {
        let [font, fill] =
            ["vkarena/font", "vkarena/fill"].map(|name| renderer.register_picture(host, name).unwrap_or_default());
        Self { font, fill }
    }

    fn rectangle(&self, renderer: &mut Renderer, position: Vec2, size: Vec2, colour: [u8; 4]) {
        renderer.draw_quad(&Quad { colour, ..Quad::new(position, size) }, self.fill);
    }

    fn text(&self, renderer: &mut Renderer, position: Vec2, text: &str, colour: [u8; 4]) {
        let size = glyph_size(renderer);
        for (offset, colour) in [(size / 8.0, [0, 0, 0, 255]), (Vec2::ZERO, colour)] {
            for (column, letter) in text.chars().enumerate().take((screen(renderer).x / size.x) as usize) {
                let code = u8::try_from(letter).unwrap_or(b'?');
                let cell = vec2(f32::from(code % 16), f32::from(code / 16));
                let position = position + offset + Vec2::X * size * column as f32;
                renderer.draw_quad(
                    &Quad { position, size, uvs: [(cell + 0.01) / 16.0, (cell + 0.99) / 16.0], colour },
                    self.font,
                );
            }
        }
    }

    pub fn status(&self, renderer: &mut Renderer, lines: &[String]) {
        let (screen, glyph) = (screen(renderer), glyph_size(renderer));
        for arm in [vec2(1.5, 0.25), vec2(0.25, 1.5)].map(|arm| arm * glyph) {
            self.rectangle(renderer, (screen - arm) / 2.0, arm, WHITE);
        }
        for (row, line) in lines.iter().rev().enumerate() {
            self.text(renderer, vec2(glyph.x, screen.y - glyph.y * (2.0 + 1.5 * row as f32)), line, WHITE);
        }
    }

    pub fn console(&self, renderer: &mut Renderer, prompt: &Prompt, transcript: &Transcript) {
        let (screen, glyph) = (screen(renderer), glyph_size(renderer));
        let (bottom, step) = ((screen.y / 2.0).floor(), glyph.y * 1.25);
        self.rectangle(renderer, Vec2::ZERO, screen.with_y(bottom), [12, 14, 22, 235]);
        self.rectangle(renderer, Vec2::Y * bottom, screen.with_y(2.0), ACCENT);
        let (columns, rows) = (((screen.x / glyph.x) as usize).saturating_sub(2).max(1), (bottom / step) as usize);
        let typed: Vec<char> = format!("]{}_", prompt.line).chars().collect();
        let typed: String = typed[typed.len().saturating_sub(columns)..].iter().collect();
        let wrapped = |line: &String| {
            line.chars().collect::<Vec<_>>().chunks(columns).rev().map(String::from_iter).collect::<Vec<_>>()
        };
        // Copied out first: drawing may log, and logging takes the same lock.
        let lines: Vec<String> =
            transcript.lines().iter().rev().skip(prompt.scroll).flat_map(wrapped).take(rows).collect();
        for (row, line) in [&typed].into_iter().chain(&lines).enumerate() {
            self.text(
                renderer,
                vec2(glyph.x, bottom - step * (row as f32 + 1.2)).floor(),
                line,
                if row == 0 { ACCENT } else { WHITE },
            );
        }
    }

    pub fn loading(&self, renderer: &mut Renderer, name: &str, progress: f32) {
        let (screen, glyph) = (screen(renderer), glyph_size(renderer));
        let (corner, size) = ((screen * vec2(0.2, 0.5)).floor(), vec2(screen.x * 0.6, glyph.y));
        self.text(renderer, corner - Vec2::Y * glyph * 2.0, &format!("Loading {name}"), WHITE);
        self.rectangle(renderer, corner, size, [50, 54, 66, 255]);
        self.rectangle(renderer, corner, size * vec2(progress, 1.0), ACCENT);
    }
}
