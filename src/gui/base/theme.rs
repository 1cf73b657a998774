//! Fonts and colours. The hues are Okabe and Ito's, which colour-blind people tell apart; red is kept for faults.

use std::sync::Arc;

use egui::{
    Color32, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, RichText, Stroke, TextStyle, Theme, vec2,
};

pub(in crate::gui) struct Palette {
    pub text: Color32,
    pub weak: Color32,
    pub panel: Color32,
    /// Of the bars along the top and bottom.
    pub bar: Color32,
    pub field: Color32,
    pub line: Color32,
    pub accent: Color32,
    /// Behind what is selected.
    pub accent_wash: Color32,
    pub on_accent: Color32,
    pub good: Color32,
    pub warning: Color32,
    pub fault: Color32,
    /// Around the sheet.
    pub table: Color32,
    pub sheet: Color32,
    pub outline: Color32,
    pub zone: Color32,
    /// How much of its hue a part shows against the sheet.
    part_strength: f32,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const LIGHT: Palette = Palette {
    text: rgb(0x1c2530),
    weak: rgb(0x5d6977),
    panel: rgb(0xf7f8fa),
    bar: rgb(0xffffff),
    field: rgb(0xffffff),
    line: rgb(0xd3d9e0),
    accent: rgb(0x0068b0),
    accent_wash: rgb(0xd8eafa),
    on_accent: rgb(0xffffff),
    good: rgb(0x007a5a),
    warning: rgb(0xa85f00),
    fault: rgb(0xd01c24),
    table: rgb(0xe2e6eb),
    sheet: rgb(0xfdfdfe),
    outline: rgb(0x33404e),
    zone: rgb(0xa0508a),
    part_strength: 0.5,
};

const DARK: Palette = Palette {
    text: rgb(0xe3e8ee),
    weak: rgb(0x98a4b2),
    panel: rgb(0x22272e),
    bar: rgb(0x1b1f25),
    field: rgb(0x2d343d),
    line: rgb(0x3e4753),
    accent: rgb(0x56b4e9),
    accent_wash: rgb(0x21445e),
    on_accent: rgb(0x0b1822),
    good: rgb(0x3fcfa3),
    warning: rgb(0xf0b040),
    fault: rgb(0xff5f57),
    table: rgb(0x13161a),
    sheet: rgb(0x2a3038),
    outline: rgb(0xc2ccd8),
    zone: rgb(0xd898c0),
    part_strength: 0.48,
};

const PART_HUES: [u32; 8] = [0x56b4e9, 0xe69f00, 0x009e73, 0xcc79a7, 0xf0e442, 0x8494a7, 0x7f7fe0, 0xa08560];

impl Palette {
    pub fn of(context: &egui::Context) -> &'static Self {
        if context.theme() == Theme::Dark { &DARK } else { &LIGHT }
    }

    /// The fill of the part with this index in the job.
    pub fn part(&self, number: usize) -> Color32 {
        self.sheet.lerp_to_gamma(rgb(PART_HUES[number % PART_HUES.len()]), self.part_strength)
    }
}

fn bold_family() -> FontFamily {
    FontFamily::Name("bold".into())
}

pub(in crate::gui) fn bold_font(size: f32) -> FontId {
    FontId::new(size, bold_family())
}

pub(in crate::gui) fn bold(text: impl Into<String>) -> RichText {
    RichText::new(text).family(bold_family())
}

pub(in crate::gui) fn install(context: &egui::Context) {
    let mut fonts = FontDefinitions::empty();
    for (family, name, bytes) in [
        (FontFamily::Proportional, "regular", dejavu::sans_condensed::regular()),
        (bold_family(), "bold", dejavu::sans_condensed::bold()),
        (FontFamily::Monospace, "mono", dejavu::sans_mono::regular()),
    ] {
        fonts.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family, vec![name.to_owned(), "regular".to_owned()]);
    }
    context.set_fonts(fonts);
    for (theme, palette) in [(Theme::Light, &LIGHT), (Theme::Dark, &DARK)] {
        context.style_mut_of(theme, |style| apply_palette(style, palette));
    }
}

fn apply_palette(style: &mut egui::Style, palette: &Palette) {
    style.text_styles = [
        (TextStyle::Small, FontId::proportional(11.5)),
        (TextStyle::Body, FontId::proportional(13.5)),
        (TextStyle::Button, FontId::proportional(13.5)),
        (TextStyle::Heading, bold_font(18.0)),
        (TextStyle::Monospace, FontId::monospace(12.5)),
    ]
    .into();
    style.interaction.selectable_labels = false;
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(6.0, 5.0);
    spacing.button_padding = vec2(8.0, 3.0);
    spacing.interact_size = vec2(40.0, 24.0);
    spacing.tooltip_width = 360.0;
    spacing.combo_height = 420.0;
    spacing.icon_width = 16.0;
    spacing.scroll = egui::style::ScrollStyle {
        foreground_color: true,
        dormant_handle_opacity: 0.2,
        active_handle_opacity: 0.3,
        interact_handle_opacity: 0.55,
        ..egui::style::ScrollStyle::thin()
    };
    let visuals = &mut style.visuals;
    visuals.panel_fill = palette.panel;
    visuals.window_fill = palette.panel;
    visuals.extreme_bg_color = palette.field;
    visuals.faint_bg_color = palette.panel.lerp_to_gamma(palette.line, 0.22);
    visuals.weak_text_color = Some(palette.weak);
    visuals.hyperlink_color = palette.accent;
    visuals.warn_fg_color = palette.warning;
    visuals.error_fg_color = palette.fault;
    visuals.selection.bg_fill = palette.accent_wash;
    visuals.selection.stroke = Stroke::new(1.0, palette.accent);
    visuals.window_stroke = Stroke::new(1.0, palette.line);
    visuals.window_corner_radius = CornerRadius::same(8);
    visuals.slider_trailing_fill = true;
    visuals.indent_has_left_vline = false;
    let hovered = palette.field.lerp_to_gamma(palette.accent_wash, 0.6);
    let widgets = &mut visuals.widgets;
    for (state, fill, border) in [
        (&mut widgets.noninteractive, palette.panel, palette.line),
        (&mut widgets.inactive, palette.field, palette.line),
        (&mut widgets.hovered, hovered, palette.accent),
        (&mut widgets.active, palette.accent_wash, palette.accent),
        (&mut widgets.open, hovered, palette.line),
    ] {
        state.bg_fill = fill;
        state.weak_bg_fill = fill;
        state.bg_stroke = Stroke::new(1.0, border);
        state.fg_stroke.color = palette.text;
        state.corner_radius = CornerRadius::same(4);
        state.expansion = 0.0;
    }
    // An empty tick box has only its border to show that it can be ticked.
    widgets.inactive.bg_stroke.color = palette.line.lerp_to_gamma(palette.weak, 0.35);
}

/// `assets/icon.svg`, rendered.
pub(in crate::gui) fn icon() -> egui::IconData {
    eframe::icon_data::from_png_bytes(include_bytes!("../../../assets/icon.png")).unwrap_or_default()
}
