"""Words that both the kinds of sheet and the planner's columns go by."""

from ..vocabulary import words

PEOPLE = words(
    "operator, worker, employee, person, technician, staff, staff member, assigned to, mitarbeiter, bediener, werker, "
    "operario, operador, opérateur, operatore"
)
WORKING = words(
    "shift, overtime, availability, available, working, work hour, work time, weekly hour, opening, open, operating, "
    "uptime, schicht, schichten, schichtplan, arbeitszeit, arbeitszeiten, überstunden, verfügbarkeit, turno, turni, "
    "horario, horaire, orario, disponibilidad, disponibilité, horas extra, heures supplémentaires"
)
PRODUCTS = words(
    "product, part, item, article, sku, material, model, style, recipe, process, treatment, drawing, "
    "artikel, produkt, teil, producto, pieza, produto, peça, produit, prodotto, изделие, деталь"
)
