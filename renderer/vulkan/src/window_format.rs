//! Which of a surface's formats the window gets, and how the picture gets into it.
//!
//! Content is authored and blended in gamma space. Drawing straight into an sRGB image would wash it out.

use ash::vk::{self, Format, FormatFeatureFlags as Can};

/// How the picture gets into a swapchain's image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delivery {
    Draw,
    /// Bit for bit, which leaves out the encoding that an sRGB format would add.
    Copy,
    /// Value for value, into another number of bits.
    Blit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WindowFormat {
    pub swapchain: Format,
    /// What the passes draw into.
    pub drawn: Format,
    pub delivery: Delivery,
}

const fn way(swapchain: Format, drawn: Format, delivery: Delivery) -> WindowFormat {
    WindowFormat { swapchain, drawn, delivery }
}

const BGRA: Format = Format::B8G8R8A8_UNORM;
const RGBA: Format = Format::R8G8B8A8_UNORM;
const BGR10: Format = Format::A2R10G10B10_UNORM_PACK32;
const RGB10: Format = Format::A2B10G10R10_UNORM_PACK32;

/// The best first.
const KNOWN: [WindowFormat; 14] = [
    way(BGRA, BGRA, Delivery::Draw),
    way(RGBA, RGBA, Delivery::Draw),
    way(BGR10, BGR10, Delivery::Draw),
    way(RGB10, RGB10, Delivery::Draw),
    way(Format::B8G8R8A8_SRGB, BGRA, Delivery::Copy),
    way(Format::R8G8B8A8_SRGB, RGBA, Delivery::Copy),
    way(Format::A8B8G8R8_UNORM_PACK32, RGBA, Delivery::Copy),
    way(Format::A8B8G8R8_SRGB_PACK32, RGBA, Delivery::Copy),
    way(RGB10, BGRA, Delivery::Blit),
    way(BGR10, BGRA, Delivery::Blit),
    way(Format::R16G16B16A16_UNORM, BGRA, Delivery::Blit),
    way(Format::R16G16B16A16_SFLOAT, BGRA, Delivery::Blit),
    way(Format::R5G6B5_UNORM_PACK16, BGRA, Delivery::Blit),
    way(Format::B5G6R5_UNORM_PACK16, BGRA, Delivery::Blit),
];

impl WindowFormat {
    pub const OFF_SCREEN: Self = KNOWN[0];

    pub fn usage(self) -> vk::ImageUsageFlags {
        match self.delivery {
            Delivery::Draw => vk::ImageUsageFlags::COLOR_ATTACHMENT,
            Delivery::Copy | Delivery::Blit => vk::ImageUsageFlags::TRANSFER_DST,
        }
    }

    /// Of the swapchain's format. One that is drawn into is that of the other targets too.
    fn needs(self) -> Can {
        match self.delivery {
            Delivery::Draw => Can::COLOR_ATTACHMENT_BLEND | Can::SAMPLED_IMAGE_FILTER_LINEAR | Can::TRANSFER_SRC,
            Delivery::Copy => Can::TRANSFER_DST,
            Delivery::Blit => Can::BLIT_DST,
        }
    }

    /// A pixel of the drawn format as opaque RGBA.
    pub fn decode(self, bytes: [u8; 4]) -> [u8; 4] {
        const TEN_BITS: u32 = 1023;
        let narrowed =
            |shift: u32| (((u32::from_le_bytes(bytes) >> shift & TEN_BITS) * 255 + TEN_BITS / 2) / TEN_BITS) as u8;
        let [red, green, blue] = match self.drawn {
            BGR10 => [20, 10, 0].map(narrowed),
            RGB10 => [0, 10, 20].map(narrowed),
            BGRA => [bytes[2], bytes[1], bytes[0]],
            _ => [bytes[0], bytes[1], bytes[2]],
        };
        [red, green, blue, 255]
    }

    /// The error says what the surface offers instead.
    pub fn choose(
        offers: &[vk::SurfaceFormatKHR],
        usages: vk::ImageUsageFlags,
        features: impl Fn(Format) -> Can,
    ) -> Result<Self, String> {
        let works = |way: &Self| {
            let wanted = vk::SurfaceFormatKHR { format: way.swapchain, color_space: vk::ColorSpaceKHR::SRGB_NONLINEAR };
            offers.contains(&wanted) && usages.contains(way.usage()) && features(way.swapchain).contains(way.needs())
        };
        KNOWN.into_iter().find(works).ok_or_else(|| {
            let names: Vec<_> = offers.iter().map(|offer| format!("{:?}", offer.format)).collect();
            format!("has no window format that would show the right colours (it offers {})", names.join(", "))
        })
    }
}

#[test]
fn a_format_is_taken_only_if_the_picture_can_get_there_unchanged() {
    use vk::{ColorSpaceKHR as Space, ImageUsageFlags as Usage};
    let delivery = |formats: &[Format], color_space, usages, can| {
        let offers: Vec<_> = formats.iter().map(|&format| vk::SurfaceFormatKHR { format, color_space }).collect();
        WindowFormat::choose(&offers, usages, |_| can).ok().map(|way| way.delivery)
    };
    let any = Usage::COLOR_ATTACHMENT | Usage::TRANSFER_DST;
    let all = Can::from_raw(u32::MAX);
    let srgb = Format::B8G8R8A8_SRGB;
    assert_eq!(delivery(&[srgb, RGBA], Space::SRGB_NONLINEAR, any, all), Some(Delivery::Draw));
    assert_eq!(delivery(&[srgb], Space::SRGB_NONLINEAR, any, all), Some(Delivery::Copy));
    assert_eq!(delivery(&[srgb], Space::SRGB_NONLINEAR, Usage::COLOR_ATTACHMENT, all), None);
    assert_eq!(delivery(&[BGR10], Space::SRGB_NONLINEAR, any, all), Some(Delivery::Draw));
    assert_eq!(delivery(&[BGR10], Space::SRGB_NONLINEAR, any, Can::BLIT_DST), Some(Delivery::Blit));
    assert_eq!(delivery(&[BGR10], Space::SRGB_NONLINEAR, any, Can::COLOR_ATTACHMENT), None);
    assert_eq!(delivery(&[BGR10], Space::HDR10_ST2084_EXT, any, all), None);
}

#[test]
fn every_drawn_format_is_captured_as_the_same_orange() {
    for (drawn, pixel) in
        [(RGBA, 0x0000_80ff), (BGRA, 0x00ff_8000), (RGB10, 1023 | 514 << 10), (BGR10, 1023 << 20 | 514 << 10)]
    {
        assert_eq!(way(drawn, drawn, Delivery::Draw).decode(u32::to_le_bytes(pixel)), [255, 128, 0, 255]);
    }
}
