"""Number fields in the complex numbers: adjoining, factoring, radicals and residues."""
