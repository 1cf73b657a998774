//! SVG files at their true size. Nothing that a file refers to outside itself is opened.

mod page;
mod shapes;
mod style;

use std::collections::HashMap;

use roxmltree::{Document, Node, ParsingOptions};

use self::page::Page;
use self::style::{Sheets, Style};
use super::artwork::{Artwork, Tally};
use super::sketch::{Affine, Label, Pen, Sketch, Warning};
use crate::geometry::{Point, Vector};
use crate::model::Inscription;
use crate::text::msg;
use crate::{Error, Result, files, limits};

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
/// The height of a capital letter, as a share of its font's size.
const CAPITAL: f64 = 0.7;
const SHAPES: &str = "path rect circle ellipse line polyline polygon";
/// These draw nothing where they stand.
const PASSED_OVER: &str = "defs symbol clipPath mask marker pattern linearGradient radialGradient meshgradient filter \
                           style script title desc metadata view font font-face color-profile cursor animate \
                           animateTransform animateMotion set";

pub(super) fn read(bytes: &[u8]) -> Result<Sketch> {
    let text = files::decode(bytes);
    super::bulk::check_xml(&text)?;
    let options = ParsingOptions { allow_dtd: true, nodes_limit: limits::MARKUP_ITEMS as u32, entity_resolver: None };
    let document = Document::parse_with_options(text.trim_start(), options).map_err(|error| match error {
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
            Error::input(msg!("dxf-truncated"))
        }
        roxmltree::Error::NodesLimitReached => {
            Error::input(msg!("dxf-too-many-entities", most = limits::DRAWING_ENTITIES))
        }
        _ => Error::input(msg!("format-damaged", format = "SVG", detail = error.to_string()))
            .at_line(error.pos().row as usize),
    })?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        return Err(Error::input(msg!("format-unknown")));
    }
    let page = Page::of(root, &text);
    let sheet_text = style::sheet_text(&document);
    let mut walk = Walk {
        sheets: Sheets::of(&sheet_text),
        named: document.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect(),
        artwork: Artwork::default(),
        tally: Tally::default(),
        missing: 0,
        depth: 0,
    };
    let style = walk.sheets.style_of(root, &Style::of_page(&page))?;
    walk.children(root, &style)?;
    if walk.artwork.is_scan() {
        return Err(Error::input(msg!("format-scan")));
    }
    let mut sketch = walk.artwork.into_sketch();
    sketch.warnings.extend(page.doubt.map(Warning::Scale));
    if walk.missing > 0 {
        sketch.warnings.push(Warning::Lost(msg!("svg-missing", count = walk.missing)));
    }
    Ok(sketch)
}

struct Walk<'a> {
    sheets: Sheets<'a>,
    named: HashMap<&'a str, Node<'a, 'a>>,
    artwork: Artwork,
    tally: Tally,
    /// Copies of something that is not in the file.
    missing: usize,
    depth: usize,
}

fn at(node: Node, error: Error) -> Error {
    error.at_line(node.document().text_pos_at(node.range().start).row as usize)
}

impl<'a> Walk<'a> {
    fn children(&mut self, parent: Node<'a, 'a>, style: &Style) -> Result<()> {
        let is_svg = |child: &Node| child.is_element() && child.tag_name().namespace() == parent.tag_name().namespace();
        // A switch shows the first of its children that needs no plug-in.
        let most = if parent.tag_name().name() == "switch" { 1 } else { usize::MAX };
        let shown = parent.children().filter(is_svg).filter(|child| !child.has_attribute("requiredExtensions"));
        shown.take(most).try_for_each(|child| self.element(child, style))
    }

    fn element(&mut self, node: Node<'a, 'a>, outer: &Style) -> Result<()> {
        self.tally.spend(1)?;
        if self.depth >= limits::ELEMENT_DEPTH {
            return Err(at(node, Error::input(msg!("format-too-deep", most = limits::ELEMENT_DEPTH))));
        }
        self.depth += 1;
        let mut style = self.sheets.style_of(node, outer).map_err(|error| at(node, error))?;
        self.clip(node, &mut style)?;
        match node.tag_name().name() {
            "g" | "a" | "switch" => {
                style.enter_layer(layer_name(node));
                self.children(node, &style)?;
            }
            "svg" => self.viewport(node, node, style)?,
            "use" => self.copy(node, style)?,
            "image" => self.artwork.images += usize::from(!style.is_hidden()),
            "text" => self.artwork.labels.extend(label(node, &style)),
            name if PASSED_OVER.split(' ').any(|known| known == name) => {}
            name if !SHAPES.split(' ').any(|known| known == name) => {
                if !style.is_hidden() {
                    self.artwork.unread.add(name);
                }
            }
            _ => {
                if let Some(path) = shapes::path(node, &style, &mut self.tally).map_err(|error| at(node, error))? {
                    self.artwork.paint(path, style.paint());
                }
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn copy(&mut self, node: Node<'a, 'a>, mut style: Style) -> Result<()> {
        let link = node.attributes().find(|attribute| attribute.name() == "href").map(|link| link.value());
        let Some(original) = link.and_then(|link| self.named.get(link.strip_prefix('#')?).copied()) else {
            self.missing += 1;
            return Ok(());
        };
        if matches!(original.tag_name().name(), "symbol" | "svg") {
            let style = self.sheets.style_of(original, &style)?;
            return self.viewport(original, node, style);
        }
        style.map = style.map.after(&Affine::shift(style.place(node, "x", "y").to_vector()));
        self.element(original, &style)
    }

    /// Draws the children of `content` into the rectangle that `frame` gives.
    fn viewport(&mut self, content: Node<'a, 'a>, frame: Node, mut style: Style) -> Result<()> {
        let side = |name: &str, whole: f64| style.length(frame, name).or(style.length(content, name)).unwrap_or(whole);
        let size = Vector::new(side("width", style.view.x), side("height", style.view.y));
        let corner = Affine::shift(style.place(frame, "x", "y").to_vector());
        let view = page::view_box(content);
        style.map =
            style.map.after(&corner).after(&view.map_or(Affine::IDENTITY, |view| page::fitting(content, view, size)));
        style.view = view.map_or(size, |view| view.size());
        self.children(content, &style)
    }

    fn clip(&mut self, node: Node, style: &mut Style) -> Result<()> {
        let Some(clip) = style.clip_name.take().and_then(|name| self.named.get(name.as_str()).copied()) else {
            return Ok(());
        };
        if clip.attribute("clipPathUnits") == Some("objectBoundingBox") {
            style.clip.is_masked = true;
            return Ok(());
        }
        let drawn = std::mem::take(&mut self.artwork);
        let inside = self.sheets.style_of(clip, style).map_err(|error| at(node, error))?;
        self.children(clip, &inside)?;
        style.clip.narrow(std::mem::replace(&mut self.artwork, drawn).into_pieces());
        Ok(())
    }
}

/// Inkscape marks its layers. Illustrator and CorelDRAW write theirs as the outermost groups, with spaces escaped.
fn layer_name(group: Node) -> Option<String> {
    let root = group.document().root_element();
    if group.attribute((INKSCAPE, "groupmode")) == Some("layer") {
        return group.attribute((INKSCAPE, "label")).or(group.attribute("id")).map(str::to_owned);
    }
    let is_outermost = group.parent() == Some(root) && !root.has_attribute((INKSCAPE, "version"));
    let name = group.attribute("data-name").or(group.attribute("id")).filter(|_| is_outermost)?;
    Some(name.replace("_x0020_", " ").replace("_x5F_", "_"))
}

fn label(node: Node, style: &Style) -> Option<Label> {
    let begins_line = |part: &Node| *part != node && part.prev_sibling_element().is_some() && part.has_attribute("y");
    let parts = node
        .descendants()
        .filter_map(|part| if part.is_text() { part.text() } else { begins_line(&part).then_some("\u{b}") });
    let whole: String = parts.flat_map(str::chars).take(2 * limits::MARKED_LETTERS).collect();
    let lines: Vec<String> =
        whole.split('\u{b}').map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let placed = node.descendants().find(|part| part.has_attribute("x")).unwrap_or(node);
    let Point { x, y } = style.place(placed, "x", "y");
    let text = Inscription {
        text: Some(lines.join("\n")).filter(|text| !text.trim().is_empty())?.into(),
        at: Point::new(x, -y),
        anchor: [style.text_anchor, 0.0],
        height: CAPITAL * style.font_size,
        angle: 0.0,
    };
    // Letters stand upright where y runs down.
    let upright = style.map.after(&Affine::scale(1.0, -1.0));
    Some(Label { pen: Pen { hidden: style.is_hidden(), ..Pen::on(&style.layer) }, text: upright.carry(&text) })
}
