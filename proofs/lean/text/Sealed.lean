-- From here on, words are compared letter by letter. Multiplying them out would never end.
attribute [irreducible] kronecker kroneckerPower twoByTwo Mat.of
