"""A one-way slab's rules, for a strip of a flat slab. The guide has no rule for punching."""

from frpopt.codes.cnr_dt_203 import detailing, flexure, service
from frpopt.codes.common.strips import for_flat_slabs

strip_flexure = for_flat_slabs(flexure.flexure, when_given=("m_ed",))
strip_min_flexure = for_flat_slabs(flexure.min_flexure)
strip_sustained_stress = for_flat_slabs(service.sustained_stress, when_given=("m_sus",))
strip_concrete_stress = for_flat_slabs(service.concrete_stress, when_given=("m_ser",))
strip_sustained_concrete = for_flat_slabs(service.sustained_concrete_stress, when_given=("m_sus",))
strip_crack_control = for_flat_slabs(service.crack_control, when_given=("m_sus",))
strip_bar_spacing = for_flat_slabs(detailing.bar_spacing)
strip_max_bar_spacing = for_flat_slabs(detailing.max_bar_spacing)
