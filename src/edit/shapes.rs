//! Parts that need no drawing.

use std::f64::consts::{PI, TAU};

use crate::geometry::{Contour, Point, Shape, Vector, Vertex};
use crate::text::{Message, msg};

/// Sizes are mm, and those of circles are diameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Standard {
    Rectangle {
        length: f64,
        width: f64,
        corner_radius: f64,
    },
    Disc {
        diameter: f64,
    },
    Ring {
        diameter: f64,
        bore: f64,
    },
    Flange {
        diameter: f64,
        bore: f64,
        bolt_circle: f64,
        bolt_hole: f64,
        bolts: u32,
    },
    /// The apex is `offset` along from the base's left end.
    Triangle {
        base: f64,
        height: f64,
        offset: f64,
    },
    /// The top starts `offset` along from the base's left end.
    Trapezoid {
        base: f64,
        top: f64,
        height: f64,
        offset: f64,
    },
}

/// Thinner metal than this between two edges is a slip, mm.
const LEAST_WEB: f64 = 0.1;

impl Standard {
    pub fn shape(self) -> Result<Shape, Message> {
        let circle = |diameter: f64| Contour::circle(Point::ORIGIN, diameter / 2.0);
        let polygon =
            |corners: &[[f64; 2]]| Shape::new(Contour::polygon(corners.iter().map(|corner| Point::from(*corner))), []);
        let require = |web: f64, reason: Message| if web >= LEAST_WEB { Ok(()) } else { Err(reason) };
        Ok(match self {
            Self::Rectangle { length, width, corner_radius: radius } => {
                require(length.min(width) - 2.0 * radius + LEAST_WEB, msg!("edit-radius-too-large"))?;
                let (bulge, right, top) = ((PI / 8.0).tan(), length - radius, width - radius);
                let corners = [
                    [right, 0.0, length, radius],
                    [length, top, right, width],
                    [radius, width, 0.0, top],
                    [0.0, radius, radius, 0.0],
                ];
                let rounded =
                    |[x, y, next_x, next_y]: [f64; 4]| [Vertex::new(x, y, bulge), Vertex::new(next_x, next_y, 0.0)];
                Shape::new(Contour::new(corners.into_iter().flat_map(rounded).collect()), [])
            }
            Self::Disc { diameter } => Shape::disc(diameter),
            Self::Ring { diameter, bore } => {
                require((diameter - bore) / 2.0, msg!("edit-bore-too-large"))?;
                Shape::new(circle(diameter), [circle(bore)])
            }
            Self::Flange { diameter, bore, bolt_circle, bolt_hole, bolts } => {
                require((diameter - bore) / 2.0, msg!("edit-bore-too-large"))?;
                require(
                    ((diameter - bolt_circle).min(bolt_circle - bore) - bolt_hole) / 2.0,
                    msg!("edit-bolts-break-edge"),
                )?;
                require(bolt_circle * (PI / f64::from(bolts.max(2))).sin() - bolt_hole, msg!("edit-bolts-meet"))?;
                let centre = |bolt| {
                    (Vector::at_angle(TAU * (f64::from(bolt) + 0.5) / f64::from(bolts)) * (bolt_circle / 2.0))
                        .to_point()
                };
                let holes = (0..bolts).map(|bolt| Contour::circle(centre(bolt), bolt_hole / 2.0));
                Shape::new(circle(diameter), (bore >= LEAST_WEB).then(|| circle(bore)).into_iter().chain(holes))
            }
            Self::Triangle { base, height, offset } => polygon(&[[0.0, 0.0], [base, 0.0], [offset, height]]),
            Self::Trapezoid { base, top, height, offset } => {
                polygon(&[[0.0, 0.0], [base, 0.0], [offset + top, height], [offset, height]])
            }
        })
    }
}
