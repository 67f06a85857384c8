"""A one-way slab's rules, for a strip of a flat slab."""

from frpopt.codes.common.strips import for_flat_slabs
from frpopt.codes.csa_s806_12 import detailing, development, flexure, service

strip_flexure = for_flat_slabs(flexure.flexure, when_given=("m_ed",))
strip_min_flexure = for_flat_slabs(flexure.min_flexure)
strip_min_bars = for_flat_slabs(flexure.min_slab_bars)
strip_secondary_bars = for_flat_slabs(flexure.secondary_bars)
strip_service_stress = for_flat_slabs(service.service_stress, when_given=("m_ser",))
strip_sustained_stress = for_flat_slabs(service.sustained_stress, when_given=("m_sus",))
strip_crack_control = for_flat_slabs(service.crack_control, when_given=("m_ser",))
strip_cover = for_flat_slabs(detailing.cover)
strip_bar_spacing = for_flat_slabs(detailing.bar_spacing)
strip_max_bar_spacing = for_flat_slabs(detailing.max_bar_spacing)
strip_development = for_flat_slabs(development.development, when_given=("embedment",))
strip_hook_shape = for_flat_slabs(development.hook_shape)
strip_lap_splice = for_flat_slabs(development.lap_splice)
strip_lap_layout = for_flat_slabs(development.lap_layout)
