"""Central simple and Azumaya algebras: elements, local invariants and explicit isomorphisms.

Every algebra is a `CentralSimple` (central.py), and converts to a `TableAlgebra` (table.py), on which the
shared algorithms are written. An algebra by generators and relations is a `PresentedAlgebra`
(presented.py), whose docstring lists what a new one has to define.
"""
