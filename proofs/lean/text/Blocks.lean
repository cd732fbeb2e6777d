/-- A list of rows, as a square matrix. -/
def ofRows {K : Type} [CommRing K] (rows : Matrix K) : Mat K :=
  .of rows.length fun i j => (row rows i).getD j 0
