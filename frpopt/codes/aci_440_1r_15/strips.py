"""A one-way slab's rules, for a strip of a flat slab."""

from frpopt.codes.aci_440_1r_15 import flexure, service
from frpopt.codes.common.aci440 import adopted
from frpopt.codes.common.strips import for_flat_slabs

strip_flexure = for_flat_slabs(flexure.flexure, when_given=("m_ed",))
strip_min_flexure = for_flat_slabs(adopted.min_flexure)
strip_sustained_stress = for_flat_slabs(adopted.sustained_stress, when_given=("m_sus",))
strip_crack_control = for_flat_slabs(service.crack_control, when_given=("m_ser",))
strip_bar_spacing = for_flat_slabs(adopted.bar_spacing)
