/-! # Your family -/

def X {K : Type} [CommRing K] : Mat K := twoByTwo 0 (-1) (-1) 0
def Y {K : Type} [CommRing K] : Mat K := twoByTwo 0 (-1) 1 0
def Z {K : Type} [CommRing K] : Mat K := twoByTwo 1 0 0 (-1)
