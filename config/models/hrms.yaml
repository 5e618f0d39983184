# Tuffin, "HRMS: numerical illustrations". Rates are per component. The table's rows vary the count and eps.
types:
  - {name: first, count: 6, failure: eps, repair: 1, needed: 2}
  - {name: second, count: 6, failure: 1.5*eps, repair: 1, needed: 2}
  - {name: third, count: 6, failure: 2*eps^2, repair: 1, needed: 2}
