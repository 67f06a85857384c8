"""A one-way slab's rules, for a strip of a flat slab."""

from frpopt.codes.common.strips import for_flat_slabs
from frpopt.codes.istructe_bs8110 import detailing, flexure, service

strip_flexure = for_flat_slabs(flexure.flexure, when_given=("m_ed",))
strip_crack_control = for_flat_slabs(service.crack_control, when_given=("m_ser",))
strip_bar_spacing = for_flat_slabs(detailing.bar_spacing)
strip_max_bar_spacing = for_flat_slabs(detailing.max_bar_spacing, when_given=("m_ed", "m_ser"))
