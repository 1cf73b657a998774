//! Finished pages into the bytes of a PDF file.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use printpdf::{
    DictItem, ExternalStream, ExternalXObject, Mm, Op, PdfDocument, PdfFontHandle, PdfPage, PdfSaveOptions, Pt,
    TextItem, TextMatrix, XObjectTransform,
};

use super::Page;
use super::font::Face;
use crate::text::msg;
use crate::{Error, Result};

const POINTS_PER_MM: f64 = 72.0 / 25.4;

pub(super) fn write(title: &str, paper: [f64; 2], pages: &[Page]) -> Result<Vec<u8>> {
    let failed = || Error::system(msg!("report-pdf-failed"));
    let points = |mm: f64| Pt((mm * POINTS_PER_MM * 100.0).round() as f32 / 100.0);
    let mut document = PdfDocument::new(title);
    let mut fonts = Vec::new();
    for face in [Face::Regular, Face::Bold] {
        let texts = pages.iter().flat_map(|page| &page.texts).filter(|text| text.face == face);
        fonts.push(document.add_font(&face.subset(texts.flat_map(|text| text.text.chars())).ok_or_else(failed)?));
    }
    for page in pages {
        let id = document.add_xobject(&form(&page.graphics, paper).map_err(|_| failed())?);
        let transform = XObjectTransform { no_auto_scale: true, ..XObjectTransform::default() };
        let mut operations = vec![Op::UseXobject { id, transform }, Op::StartTextSection];
        let mut style = None;
        for text in page.texts.iter().filter(|text| !text.text.is_empty()) {
            if style.replace((text.face, text.size)) != Some((text.face, text.size)) {
                let font = PdfFontHandle::External(fonts[text.face as usize].clone());
                operations.push(Op::SetFont { font, size: points(text.size) });
            }
            let matrix = TextMatrix::Translate(points(text.at[0]), points(paper[1] - text.at[1]));
            let shown = text.text.chars().map(|letter| text.face.shown(letter)).collect();
            operations.extend([Op::SetTextMatrix { matrix }, Op::ShowText { items: vec![TextItem::Text(shown)] }]);
        }
        operations.push(Op::EndTextSection);
        document.pages.push(PdfPage::new(Mm(paper[0] as f32), Mm(paper[1] as f32), operations));
    }
    // printpdf's own optimiser reads every stream back, which takes longer than all the rest.
    let options = PdfSaveOptions { optimize: false, ..PdfSaveOptions::default() };
    let mut file = document.to_lopdf_document(&options, &mut Vec::new());
    file.compress();
    let mut bytes = Vec::new();
    file.save_to(&mut bytes).map_err(|_| failed())?;
    Ok(bytes)
}

/// A page's graphics as one ready stream: an operation object for each of 100,000 vertices is too slow.
fn form(graphics: &str, [width, height]: [f64; 2]) -> std::io::Result<ExternalXObject> {
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::new(3));
    let (unit, top) = (POINTS_PER_MM, height * POINTS_PER_MM);
    write!(packer, "{unit:.5} 0 0 -{unit:.5} 0 {top:.3} cm 1 j\n{graphics}")?;
    let name = |text: &str| DictItem::Name(text.into());
    let corners = [0.0, 0.0, width * unit, top].map(|value| DictItem::Real(value as f32));
    let entries = [
        ("Type", name("XObject")),
        ("Subtype", name("Form")),
        ("Filter", name("FlateDecode")),
        ("BBox", DictItem::Array(corners.into())),
        ("Resources", DictItem::Dict { map: Default::default() }),
    ];
    let dict = entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect();
    let stream = ExternalStream { dict, content: packer.finish()?, compress: false };
    Ok(ExternalXObject { stream, width: None, height: None, dpi: None })
}
