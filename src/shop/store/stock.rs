//! Lots of metal, and the ledger whose entries alone change their counts.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::deliveries::{self, Delivery};
use super::provenance;
use crate::geometry::{Point, Pose, Shape, Vector};
use crate::limits;
use crate::model::{Kind, Material};
use crate::report::picture::{Ink, Picture};
use crate::setup::{Fit, STEEL_DENSITY, thickness_slack};
use crate::shop::database::failure::{Outcome, require};
use crate::shop::database::register::parse;
use crate::shop::database::register::{self, EntryKind, LotForm};
use crate::shop::database::{Connection, Params, json_column, params};
use crate::shop::{Register, invariants};
use crate::text::msg;
use crate::text::{Message, fold};

/// SQL for the price of a kilogram of the lot `s`, if it has one.
pub(in crate::shop) const STATED_PRICE: &str = "CASE WHEN s.owner IS NULL THEN s.price ELSE coalesce(s.price, 0) END";

/// An entry that the storekeeper makes by hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Movement {
    Receipt,
    /// Sets pieces aside, so that no plan takes them.
    Reserve,
    /// Frees pieces reserved by hand.
    Release,
    WriteOff,
}

/// Where a lot stands among those of one metal. The earlier are cut first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::shop) enum Source {
    Customer,
    OnHand,
    OnOrder,
    /// It may be of another variety.
    Unconfirmed,
}

impl Source {
    pub const ALL: [Self; 4] = [Self::Customer, Self::OnHand, Self::OnOrder, Self::Unconfirmed];
}

/// Like pieces under one number.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Lot {
    pub id: i64,
    pub number: String,
    pub form: LotForm,
    pub length: f64,
    /// `None` for a bar.
    pub width: Option<f64>,
    /// Of a remnant that is not a rectangle.
    #[serde(rename = "contours", deserialize_with = "json_column")]
    pub shape: Option<Shape>,
    /// Of one piece.
    pub grams: i64,
    pub on_hand: i64,
    /// Not reserved, of what is on hand or on order.
    pub free: i64,
    /// The day on which it should arrive, while it is on order.
    pub expected: Option<String>,
    /// Of a kilogram. A customer's own metal costs the shop nothing, unless it states a price.
    pub price: Option<f64>,
    /// The customer whose metal it is.
    pub owner: Option<String>,
    pub heat: Option<String>,
    pub location: Option<String>,
    /// As it follows the grade's name.
    pub variety: Option<String>,
    /// It was found for a variety that it does not state.
    #[serde(skip)]
    pub is_unconfirmed: bool,
    /// Left by a plan.
    has_parent: bool,
}

impl Lot {
    fn select(database: &Connection, test: &str, params: Params) -> Outcome<Vec<Self>> {
        let sql = format!(
            "SELECT id, number, form, variety, length, width, contours, grams, on_hand, expected, owner, heat, location,
                    CASE WHEN on_order = 0 THEN on_hand - reserved
                         ELSE on_order - (SELECT coalesce(sum(waiting), 0) FROM queue q WHERE q.stock = s.id) END AS free,
                    {STATED_PRICE} AS price, parent IS NOT NULL AS has_parent
             FROM stock s WHERE {test} ORDER BY id"
        );
        database.all(&sql, params)
    }

    pub(in crate::shop) fn named(database: &Connection, number: &str) -> Outcome<Self> {
        Self::with_id(database, parse::existing(database, Register::Stock, number)?)
    }

    pub(in crate::shop) fn with_id(database: &Connection, id: i64) -> Outcome<Self> {
        Ok(Self::select(database, "id = :id", params![id])?.pop().ok_or_else(|| msg!("shop-no-row"))?)
    }

    /// The free lots that may be cut for these orders: the shop's, and a customer's if all the orders are theirs.
    pub(in crate::shop) fn free_for(
        database: &Connection,
        kind: Kind,
        material: &Material,
        orders: &[String],
    ) -> Outcome<Vec<Self>> {
        let customer = provenance::only_customer(database, orders)?;
        let mut lots = Self::free_of(database, kind, material)?;
        lots.retain(|lot| lot.may_go_to(customer.as_deref()));
        Ok(lots)
    }

    pub fn may_go_to(&self, customer: Option<&str>) -> bool {
        self.owner.as_deref().is_none_or(|owner| customer.is_some_and(|name| provenance::is_same_firm(owner, name)))
    }

    /// The lots of a material that have pieces free, whoever owns them, the oldest first. Those of another variety are
    /// not among them, and those that do not state theirs come last.
    pub(in crate::shop) fn free_of(database: &Connection, kind: Kind, material: &Material) -> Outcome<Vec<Self>> {
        let mut lots = Self::of_metal(database, kind, material, "on_hand + on_order > reserved")?;
        lots.retain(|lot| lot.free > 0);
        lots.sort_by_key(|lot| lot.is_unconfirmed);
        Ok(lots)
    }

    /// Of the new sheets or bars of a material that the store has or once had, the latest first.
    pub(in crate::shop) fn sizes_ever_kept(
        database: &Connection,
        kind: Kind,
        material: &Material,
    ) -> Outcome<Vec<Vector>> {
        let lots = Self::of_metal(database, kind, material, "form IN ('sheet', 'bar') AND owner IS NULL")?;
        Ok(lots.iter().rev().map(Self::size).collect())
    }

    fn of_metal(database: &Connection, kind: Kind, material: &Material, test: &str) -> Outcome<Vec<Self>> {
        let grades = parse::grades(database)?;
        let Some(wanted) = grades.find(&material.grade) else { return Ok(Vec::new()) };
        let grade = wanted.grade.id;
        let mut lots = if kind.cuts_bars() {
            let section = parse::named(database, Register::Sections, material.section.as_deref().unwrap_or_default())?;
            let test = format!("grade = :grade AND section = :section AND {test}");
            Self::select(database, &test, params![grade, section])?
        } else {
            let test = format!("grade = :grade AND thickness BETWEEN :least AND :most AND section IS NULL AND {test}");
            let slack = thickness_slack(material.thickness);
            let range = params![grade, least = material.thickness - slack, most = material.thickness + slack];
            Self::select(database, &test, range)?
        };
        lots.retain_mut(|lot| {
            let fit = wanted.fit(lot.variety.as_deref());
            lot.is_unconfirmed = fit == Fit::Unconfirmed;
            fit != Fit::Other
        });
        Ok(lots)
    }

    /// Names those of the lots that may not be of the material's variety.
    pub(in crate::shop) fn doubt_of<'a>(
        lots: impl IntoIterator<Item = &'a Self>,
        material: &Material,
    ) -> Option<Message> {
        let doubtful: BTreeSet<&str> =
            lots.into_iter().filter(|lot| lot.is_unconfirmed).map(|lot| lot.number.as_str()).collect();
        let lots = Vec::from_iter(doubtful).join(", ");
        (!lots.is_empty()).then(|| msg!("shop-variety-unconfirmed", grade = &material.grade, lots = lots))
    }

    /// That, and those that have not arrived, with their days.
    pub(in crate::shop) fn cautions<'a>(
        lots: impl IntoIterator<Item = &'a Self> + Clone,
        material: &Material,
    ) -> Vec<Message> {
        let dated = |lot: &Self| Some(format!("{} ({})", lot.number, lot.expected.as_ref()?));
        let awaited = Vec::from_iter(lots.clone().into_iter().filter_map(dated).collect::<BTreeSet<_>>()).join(", ");
        let delay = (!awaited.is_empty()).then(|| msg!("shop-lots-awaited", lots = awaited));
        Self::doubt_of(lots, material).into_iter().chain(delay).collect()
    }

    pub(in crate::shop) fn source(&self) -> Source {
        match (self.is_unconfirmed, &self.expected, &self.owner) {
            (true, ..) => Source::Unconfirmed,
            (false, Some(_), _) => Source::OnOrder,
            (false, None, Some(_)) => Source::Customer,
            (false, None, None) => Source::OnHand,
        }
    }

    pub fn is_remnant(&self) -> bool {
        self.has_parent || matches!(self.form, LotForm::Remnant | LotForm::Offcut)
    }

    /// A bar has a nominal width of 1, as in a job.
    pub fn size(&self) -> Vector {
        Vector::new(self.length, self.width.unwrap_or(1.0))
    }

    pub fn area(&self) -> f64 {
        self.shape.as_ref().map_or(self.size().x * self.size().y, Shape::area)
    }

    /// Its outline; `None` for a bar.
    pub fn picture(&self) -> Option<Picture> {
        let mut picture = Picture::default();
        picture.area(Ink::Stock, self.outline()?);
        Some(picture)
    }

    /// `None` for a bar.
    pub fn outline(&self) -> Option<Shape> {
        self.shape.clone().or(self.width.map(|width| Shape::rectangle(self.length, width)))
    }
}

pub(super) fn enter(database: &Connection, lot: &Lot, movement: Movement, count: u32, note: &str) -> Outcome<()> {
    let count = parse::count(&count.to_string())?;
    match movement {
        Movement::Receipt => {}
        Movement::Reserve | Movement::WriteOff => {
            require(count <= lot.free, || msg!("shop-not-free", number = &lot.number, free = lot.free))?;
        }
        Movement::Release => {
            let by_hand = "SELECT coalesce(sum(held), 0) FROM ledger WHERE stock = :lot AND plan IS NULL";
            let held: i64 = database.one(by_hand, params![lot = lot.id])?;
            require(count <= held, || msg!("shop-not-held", number = &lot.number, held = held))?;
        }
    }
    let entry = match movement {
        Movement::Receipt => Entry::moving(EntryKind::Receipt, lot.id, count),
        Movement::WriteOff => Entry::moving(EntryKind::WriteOff, lot.id, -count),
        Movement::Reserve => Entry::holding(EntryKind::Reserve, lot.id, count),
        Movement::Release => Entry::holding(EntryKind::Release, lot.id, -count),
    };
    entry.post(database, note)
}

pub(in crate::shop) struct Entry {
    pub kind: EntryKind,
    pub lot: i64,
    /// The change in what is on hand.
    pub quantity: i64,
    /// The change in what is reserved.
    pub held: i64,
    pub plan: Option<i64>,
}

impl Entry {
    /// Changes what is on hand, for no plan.
    pub fn moving(kind: EntryKind, lot: i64, quantity: i64) -> Self {
        Self { kind, lot, quantity, held: 0, plan: None }
    }

    /// Changes what is reserved, for no plan.
    pub fn holding(kind: EntryKind, lot: i64, held: i64) -> Self {
        Self { kind, lot, quantity: 0, held, plan: None }
    }

    pub fn for_plan(self, plan: i64) -> Self {
        Self { plan: Some(plan), ..self }
    }

    pub fn post(&self, database: &Connection, note: &str) -> Outcome<()> {
        match Delivery::of(database, self.lot)? {
            Some(delivery) => self.post_on_order(database, &delivery, note),
            None => self.post_reweighed(database, note, 0),
        }
    }

    /// Sheets that wait for metal on order are reserved only when it is received.
    fn post_on_order(&self, database: &Connection, delivery: &Delivery, note: &str) -> Outcome<()> {
        match self.kind {
            EntryKind::Reserve | EntryKind::Release if self.plan.is_some() => Ok(()),
            EntryKind::WriteOff => delivery.reduce(database, -self.quantity),
            EntryKind::Receipt => {
                let claims = delivery.arrive(database, self.quantity)?;
                self.post(database, note)?;
                claims.iter().try_for_each(|claim| {
                    Self::holding(EntryKind::Reserve, self.lot, claim.waiting).for_plan(claim.plan).post(database, "")
                })
            }
            _ => Err(delivery.refusal().into()),
        }
    }

    /// The lot's pieces have just been found to weigh so much more.
    pub(super) fn post_reweighed(&self, database: &Connection, note: &str, gained_grams: i64) -> Outcome<()> {
        let Self { kind, lot, quantity, held, plan } = *self;
        let moved = "UPDATE stock SET on_hand = on_hand + :quantity, reserved = reserved + :held
                     WHERE id = :lot RETURNING grams";
        let each: i64 = database.one(moved, params![quantity, held, lot])?;
        let row = params![
            time = now(),
            entry = kind,
            stock = lot,
            quantity,
            held,
            grams = each.saturating_mul(quantity) + gained_grams,
            plan,
            note = checked_note(note)?,
            who = database.user(),
        ];
        register::index(database, Register::Ledger, database.insert("ledger", row)?)?;
        invariants::debug_assert_lot(database, lot)
    }
}

/// `None` for an empty one.
pub(in crate::shop) fn checked_note(note: &str) -> Outcome<Option<&str>> {
    require(note.chars().count() <= limits::FIELD_LETTERS, || msg!("shop-too-long", most = limits::FIELD_LETTERS))?;
    Ok(Some(note.trim()).filter(|note| !note.is_empty()))
}

/// A new lot of the parent's metal with no pieces yet, its corner moved to the origin. `plan` has left it.
pub(in crate::shop) fn add_remnant(
    database: &Connection,
    parent: &Lot,
    shape: &Shape,
    grams: i64,
    plan: Option<i64>,
) -> Outcome<Lot> {
    let number = fresh_number(database, Register::Stock, "R")?;
    let size = shape.bounds().size();
    let contours = stored_contours(shape);
    let form = match parent.form {
        LotForm::Bar | LotForm::Offcut => LotForm::Offcut,
        LotForm::Coil if contours.is_none() => LotForm::Coil,
        LotForm::Coil | LotForm::Sheet | LotForm::Remnant => LotForm::Remnant,
    };
    let metal = LotFacts::of(database, parent.id)?;
    let row = params![
        number,
        key = fold::key(&number),
        form,
        grade = metal.grade,
        variety = parent.variety,
        thickness = metal.thickness,
        section = metal.section,
        length = to_microns(size.x),
        width = metal.section.is_none().then(|| to_microns(size.y)),
        contours,
        grams,
        parent = parent.id,
        plan,
    ];
    let id = database.insert("stock", row)?;
    provenance::inherit(database, id)?;
    Lot::with_id(database, id)
}

/// With the corner of its box at the origin. `None` for a rectangle.
pub(super) fn stored_contours(shape: &Shape) -> Option<String> {
    let bounds = shape.bounds();
    let is_rectangle = shape.area() > bounds.size().x * bounds.size().y * (1.0 - 1e-9);
    (!is_rectangle).then(|| serde_json::json!(shape.posed(&Pose::shift(Point::ORIGIN - bounds.min))).to_string())
}

/// As sizes are stored.
pub(in crate::shop) fn to_microns(size: f64) -> f64 {
    (size * 1e3).round() / 1e3
}

pub(in crate::shop) fn now() -> String {
    jiff::ZonedDateTime::now().strftime("%Y-%m-%d %H:%M:%S").to_string()
}

/// Such as `R-000123`, and not one that the user has already given to something.
pub(in crate::shop) fn fresh_number(database: &Connection, register: Register, prefix: &str) -> Outcome<String> {
    let last = format!("SELECT coalesce(max(id), 0) FROM {}", register.name());
    let mut serial: i64 = database.one(&last, params![])?;
    loop {
        serial += 1;
        let number = format!("{prefix}-{serial:06}");
        if parse::named(database, register, &number)?.is_none() {
            return Ok(number);
        }
    }
}

/// What a lot's pieces are, to tell whether an edit has changed it.
#[derive(Deserialize)]
pub(in crate::shop) struct LotFacts {
    grade: i64,
    variety: Option<String>,
    thickness: Option<f64>,
    section: Option<i64>,
    length: Option<f64>,
    width: Option<f64>,
    price: Option<f64>,
}

impl LotFacts {
    pub fn of(database: &Connection, lot: i64) -> Outcome<Self> {
        database.one(
            "SELECT grade, variety, thickness, section, length, width, price FROM stock WHERE id = :lot",
            params![lot],
        )
    }

    fn weighs_as(&self, other: &Self) -> bool {
        self.grade == other.grade
            && self.section == other.section
            && [self.thickness, self.length, self.width] == [other.thickness, other.length, other.width]
    }

    /// Stating a variety that was not known makes no other metal.
    pub fn is_still(&self, now: &Self) -> bool {
        self.weighs_as(now) && (self.variety.is_none() || self.variety == now.variety)
    }
}

/// Checks and weighs a lot that is new or edited, and enters the pieces `received`, or puts them on order.
pub(in crate::shop) fn settle_lot(
    database: &Connection,
    lot: i64,
    earlier: Option<LotFacts>,
    received: Option<i64>,
) -> Outcome<()> {
    let fill = "UPDATE stock AS t SET length = coalesce(length, (SELECT length FROM sections WHERE id = t.section)),
                    form = CASE WHEN section IS NULL THEN coalesce(form, 'sheet') WHEN form = 'remnant' THEN 'offcut' ELSE coalesce(form, 'bar') END
                WHERE id = :lot";
    database.execute(fill, params![lot])?;
    #[derive(Deserialize)]
    struct Facts {
        number: String,
        is_bar: bool,
        has_section: bool,
        grams: Option<f64>,
        is_used: bool,
    }
    let sql = "SELECT t.number, t.form IN ('bar', 'offcut') AS is_bar, s.id IS NOT NULL AS has_section,
                      g.density * t.length * coalesce(s.kg_per_m / :steel, t.width * t.thickness * 1e-6) AS grams,
                      EXISTS (SELECT 1 FROM ledger WHERE stock = t.id AND entry != 'receipt')
                          OR EXISTS (SELECT 1 FROM queue WHERE stock = t.id) AS is_used
               FROM stock t JOIN grades g ON g.id = t.grade LEFT JOIN sections s ON s.id = t.section WHERE t.id = :lot";
    let facts: Facts = database.one(sql, params![lot, steel = STEEL_DENSITY])?;
    let grams = match facts.grams {
        Some(grams) if facts.is_bar == facts.has_section && grams < limits::PIECE_GRAMS => grams.round() as i64,
        _ => return Err(msg!("shop-lot-needs-size").into()),
    };
    let now = LotFacts::of(database, lot)?;
    if let Some(earlier) = &earlier {
        // A receipt adds pieces of the same metal. The variety alone can be corrected even in a lot that has been used.
        let may_change =
            if received.is_some() { earlier.is_still(&now) } else { !facts.is_used || earlier.weighs_as(&now) };
        require(may_change, || msg!("shop-lot-fixed", number = &facts.number))?;
        let is_cut = "SELECT 1 FROM ledger WHERE stock = :lot AND entry IN ('cut', 'remnant')";
        let keeps_price = earlier.price.is_none() || earlier.price == now.price;
        require(keeps_price || !database.exists(is_cut, params![lot])?, || {
            msg!("shop-price-fixed", number = &facts.number)
        })?;
    }
    let is_new = earlier.is_none();
    provenance::settle(database, lot)?;
    if earlier.is_none_or(|earlier| !earlier.weighs_as(&now)) {
        database.update("stock", lot, params![grams])?;
        database.execute("UPDATE ledger SET grams = quantity * :grams WHERE stock = :lot", params![grams, lot])?;
    }
    match deliveries::settle(database, lot, is_new, received)? {
        Some(quantity) => Entry::moving(EntryKind::Receipt, lot, quantity).post(database, ""),
        None => invariants::debug_assert_lot(database, lot),
    }
}
