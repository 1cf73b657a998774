//! What an element inherits, and what its attributes and the style sheets change of that.

use std::rc::Rc;

use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, StyleSheet};
use svgtypes::{LengthListParser, Transform};

use super::page::{self, Page};
use crate::geometry::{Point, Vector};
use crate::import::artwork::{self, Clip, Paint};
use crate::import::sketch::{Affine, Pen};
use crate::text::msg;
use crate::{Error, Result, limits};

const BLACK: [u8; 3] = [0; 3];

#[derive(Clone)]
pub(super) struct Style {
    /// From the element's units to the page.
    pub map: Affine,
    /// What percentages are of.
    pub view: Vector,
    pixels_an_inch: f64,
    pub layer: Rc<str>,
    /// The whole layer is switched off.
    is_layer_off: bool,
    /// It, or a group round it, is not displayed.
    is_off: bool,
    is_visible: bool,
    stroke: Option<[u8; 3]>,
    fill: Option<[u8; 3]>,
    has_clear_stroke: bool,
    has_clear_fill: bool,
    width: f64,
    is_dashed: bool,
    pub font_size: f64,
    pub text_anchor: f64,
    pub clip: Clip,
    /// Of the clipping path that the element itself names.
    pub clip_name: Option<String>,
}

impl Style {
    pub fn of_page(page: &Page) -> Self {
        Self {
            map: page.map,
            view: page.view,
            pixels_an_inch: page.pixels_an_inch,
            layer: Pen::plain().layer.into(),
            is_layer_off: false,
            is_off: false,
            is_visible: true,
            stroke: None,
            fill: Some(BLACK),
            has_clear_stroke: false,
            has_clear_fill: false,
            width: 1.0,
            is_dashed: false,
            font_size: 16.0,
            text_anchor: 0.0,
            clip: Clip::default(),
            clip_name: None,
        }
    }

    pub fn is_hidden(&self) -> bool {
        self.is_off || !self.is_visible
    }

    pub fn enter_layer(&mut self, name: Option<String>) {
        if let Some(name) = name {
            self.layer = name.into();
            self.is_layer_off = self.is_off;
        }
    }

    /// What is hidden on a layer that shows counts as unpainted, so that the layer keeps one role.
    pub fn paint(&self) -> Paint {
        let shows = self.is_layer_off || !self.is_hidden();
        Paint {
            layer: self.layer.clone(),
            is_hidden: self.is_layer_off,
            stroke: if shows && !self.has_clear_stroke { self.stroke } else { None },
            fill: if shows && !self.has_clear_fill { self.fill } else { None },
            width: self.width * self.map.x.length(),
            is_dashed: self.is_dashed,
            clip: self.clip.clone(),
        }
    }

    /// The first of an attribute's lengths.
    pub fn length(&self, node: Node, name: &str) -> Option<f64> {
        let whole = match name {
            "y" | "y1" | "y2" | "cy" | "ry" | "height" => self.view.y,
            "r" => self.view.length() / std::f64::consts::SQRT_2,
            _ => self.view.x,
        };
        self.measure(node.attribute(name)?, whole)
    }

    pub fn place(&self, node: Node, x: &str, y: &str) -> Point {
        Point::new(self.length(node, x).unwrap_or(0.0), self.length(node, y).unwrap_or(0.0))
    }

    fn measure(&self, text: &str, whole: f64) -> Option<f64> {
        let length = LengthListParser::from(text.trim()).next()?.ok()?;
        Some(page::pixels(length, self.pixels_an_inch, whole))
    }

    fn set(&mut self, name: &str, value: &str, outer: &Self) {
        let is_clear = || value.parse() == Ok(0.0);
        match name {
            _ if value == "inherit" => {}
            "display" => self.is_off = outer.is_off || value == "none",
            "opacity" => self.is_off |= is_clear(),
            "visibility" => self.is_visible = value == "visible",
            "stroke" => self.stroke = colour(value),
            "fill" => self.fill = colour(value),
            "stroke-opacity" => self.has_clear_stroke = is_clear(),
            "fill-opacity" => self.has_clear_fill = is_clear(),
            "stroke-width" => self.width = self.measure(value, self.view.x).unwrap_or(self.width),
            "stroke-dasharray" => {
                let lengths = LengthListParser::from(value).map_while(Result::ok);
                self.is_dashed = artwork::has_gaps(&lengths.map(|length| length.number).collect::<Vec<_>>());
            }
            "font-size" => self.font_size = self.measure(value, outer.font_size).unwrap_or(self.font_size),
            "text-anchor" => {
                self.text_anchor = [("middle", 0.5), ("end", 1.0)]
                    .iter()
                    .find(|(name, _)| *name == value)
                    .map_or(0.0, |(_, share)| *share)
            }
            "clip-path" => self.clip_name = svgtypes::FuncIRI::from_str(value).ok().map(|link| link.0.to_owned()),
            "mask" | "mask-image" => self.clip.is_masked |= value != "none",
            _ => {}
        }
    }
}

/// Gradients and patterns count as black.
fn colour(text: &str) -> Option<[u8; 3]> {
    match svgtypes::Paint::from_str(text) {
        Ok(svgtypes::Paint::None) => None,
        Ok(svgtypes::Paint::Color(colour)) => (colour.alpha > 0).then_some([colour.red, colour.green, colour.blue]),
        _ => Some(BLACK),
    }
}

/// The document's style sheets, less the declarations that the library does not understand: it would stop at each,
/// where CSS skips only that one.
pub(super) fn sheet_text(document: &Document) -> String {
    let styles = document.descendants().filter(|node| node.tag_name().name() == "style");
    let texts = styles.flat_map(|node| node.children()).filter_map(|text| text.text());
    let is_understood = |text: &&str| DeclarationTokenizer::from(*text).next().is_some();
    let mut kept = String::new();
    for rule in texts.flat_map(|text| text.split_inclusive('}')) {
        match rule.strip_suffix('}').and_then(|rule| rule.rsplit_once('{')) {
            Some((selector, declarations)) => {
                let understood: Vec<&str> = declarations.split(';').filter(is_understood).collect();
                kept += &format!("{selector}{{{}}}", understood.join(";"));
            }
            None => kept += rule,
        }
    }
    kept
}

pub(super) struct Sheets<'a> {
    sheet: StyleSheet<'a>,
    matches: usize,
}

impl<'a> Sheets<'a> {
    /// `text` is what [`sheet_text`] gives.
    pub fn of(text: &'a str) -> Self {
        Self { sheet: StyleSheet::parse(text), matches: 0 }
    }

    /// Attributes give way to the style sheets, and those to the element's own `style`.
    pub fn style_of(&mut self, node: Node, outer: &Style) -> Result<Style> {
        self.matches += self.sheet.rules.len();
        if self.matches > limits::STYLE_MATCHES {
            return Err(Error::input(msg!("svg-too-many-rules")));
        }
        let attributes = node.attributes().filter(|own| own.namespace().is_none()).map(|own| (own.name(), own.value()));
        let rules = self.sheet.rules.iter().filter(|rule| rule.selector.matches(&Element(node)));
        let own = node.attribute("style").unwrap_or_default().split(';').flat_map(DeclarationTokenizer::from);
        let declared = rules.flat_map(|rule| rule.declarations.iter().copied()).chain(own);
        let mut style = outer.clone();
        let mut transform = None;
        for (name, value) in attributes.chain(declared.map(|declared| (declared.name, declared.value))) {
            style.set(name, value.trim(), outer);
            transform = if name == "transform" { Some(value.trim()) } else { transform };
        }
        if let Some(text) = transform.filter(|text| !["", "none"].contains(text)) {
            let Transform { a, b, c, d, e, f } = text.parse().map_err(|_| unreadable("transform"))?;
            style.map =
                outer.map.after(&Affine { x: Vector::new(a, b), y: Vector::new(c, d), origin: Point::new(e, f) });
        }
        Ok(style)
    }
}

pub(super) fn unreadable(attribute: &str) -> Error {
    Error::input(msg!("svg-bad-attribute", attribute = attribute))
}

struct Element<'a>(Node<'a, 'a>);

impl simplecss::Element for Element<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        matches!(class, PseudoClass::FirstChild) && self.0.prev_sibling_element().is_none()
    }
}
