//! Colours. `www/src/styles/base.css` has the same surfaces and text.

use plotters::style::RGBColor;

use super::plot::Ink;

/// After Okabe and Ito's colour-blind-safe set, and the same on both surfaces.
const LAYERS: [u32; 8] = [0x2b7fc4, 0xe69f00, 0x109e78, 0xcc79a7, 0x56b4e9, 0xd55e00, 0x8d75e0, 0xa3a32a];
/// Each further round of the set is darker or lighter by this much, so that no two of 64 layers are alike.
const SHADES: [f64; 8] = [0.0, -0.42, 0.5, -0.2, 0.25, -0.55, 0.65, -0.3];

#[derive(Clone, Copy, Debug)]
pub struct Theme {
    pub dark: bool,
}

impl Theme {
    fn pick(self, light: u32, dark: u32) -> RGBColor {
        let [_, red, green, blue] = if self.dark { dark } else { light }.to_be_bytes();
        RGBColor(red, green, blue)
    }

    pub fn surface(self) -> RGBColor {
        self.pick(0xffffff, 0x1a1e24)
    }

    pub fn grid(self) -> RGBColor {
        self.pick(0xeceef2, 0x282e37)
    }

    pub fn colour(self, ink: Ink) -> RGBColor {
        match ink {
            Ink::Layer(index) => {
                let RGBColor(red, green, blue) = self.pick(LAYERS[index % LAYERS.len()], LAYERS[index % LAYERS.len()]);
                let shade = SHADES[index / LAYERS.len() % SHADES.len()];
                let towards = if shade < 0.0 { 0.0 } else { 255.0 };
                let mixed = |part: u8| (f64::from(part) + (towards - f64::from(part)) * shade.abs()) as u8;
                RGBColor(mixed(red), mixed(green), mixed(blue))
            }
            Ink::Neutral => self.pick(0x9aa3b0, 0x707a88),
            Ink::Text => self.pick(0x1b2230, 0xe6e9ee),
            Ink::Muted => self.pick(0x596273, 0xa2abb9),
            Ink::Accent => self.pick(0x4450c8, 0x9aa5ff),
            Ink::Danger => self.pick(0xb8322a, 0xff9088),
        }
    }
}
