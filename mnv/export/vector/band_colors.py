"""Choosing tone bands, and the translucent colours that turn a flat fill into each band's own, by alpha compositing."""

from typing import Self

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.records import record

_SAME_TONE = 3  # of 255; bands closer than this are joined
_UNSEEN = 3.5 / 255  # a difference in colour that needs no band colours of its own
_MOST_FAMILIES = 24
_ON_THE_MAP = 8 / 255  # from the nearest entry of a colour map
_FEWEST_SAMPLES = 40  # of a colour, for its tones to be known well enough to found a family
_RARITY_POWER = 0.6  # of a tone's area, as its weight: rare tones, such as highlights, matter more than their area says
_ROUNDING = 0.4 / 255  # an error that is lost in rounding to bytes
_LEAST_ROOM = 0.08  # between a colour and black or white, lest a tiny change need full opacity


def quantize(histogram: Ints, count: int) -> Ints:
    """For each of 256 tones, its band: at most `count`, darkest first.

    This is k-means in one dimension, solved exactly by dynamic programming.
    """
    tones = np.arange(256)
    weight = histogram**_RARITY_POWER
    mass, moment, square = (np.append(0, np.cumsum(weight * tones**power)) for power in range(3))
    mass, moment, square = (each[None] - each[:, None] for each in (mass, moment, square))
    error = np.where(np.arange(257)[:, None] <= np.arange(257), square - moment**2 / np.maximum(mass, 1e-9), np.inf)
    best, choices = error[0], []
    for _ in range(count - 1):
        total = best[:, None] + error
        choices.append(total.argmin(axis=0))
        best = total.min(axis=0)

    means: list[float] = []
    high = 256
    for choice in [*reversed(choices), np.zeros(257, int)]:
        low = choice[high]
        if mass[low, high] > 1e-6 and not (means and means[-1] - moment[low, high] / mass[low, high] < _SAME_TONE):
            means.append(moment[low, high] / mass[low, high])
        high = low
    centers = np.array(means[::-1])
    return np.searchsorted((centers[1:] + centers[:-1]) / 2, tones)


@record
class BandColors:
    """One for each band. That of the base band covers all; the others are laid on in turn, outwards from it."""

    color: Floats  # (bands, 3)
    opacity: Floats
    base: int

    @classmethod
    def between(cls, paint: Floats, wanted: Floats, base: int) -> Self:
        """The least opaque colours that take `paint` to each band's. The less opaque, the better they suit others."""
        band_colors = cls(np.zeros_like(wanted), np.zeros(len(wanted)), base)
        for band in band_colors.order:
            under = band_colors.over(paint[None])[0, band]
            change = wanted[band] - under
            if np.abs(change).max() > (_UNSEEN if band == base else 1 / 255):
                room = np.where(change < 0, under, 1 - under)
                needed = (np.abs(change) - _ROUNDING) / np.maximum(room, _LEAST_ROOM)
                band_colors.opacity[band] = np.clip(needed, 0, 1).max()
                band_colors.color[band] = np.clip(under + change / band_colors.opacity[band], 0, 1)
        return band_colors

    @property
    def order(self) -> list[int]:
        return [*range(self.base, -1, -1), *range(self.base + 1, len(self.opacity))]

    def over(self, paints: Floats) -> Floats:
        """(paints, bands, 3): what each band shows."""
        shown = np.empty((len(paints), *self.color.shape))
        for band in self.order:
            under = paints if band == self.base else shown[:, band + (1 if band < self.base else -1)]
            shown[:, band] = under + self.opacity[band] * (self.color[band] - under)
        return shown


def graded_families(
    paints: Floats, wanted: Floats, samples: Ints, base: int, colormap: Floats
) -> tuple[list[BandColors], Ints]:
    """As `families`, but the steps of a colour map share one set, since a border between two would show as a seam."""
    is_step = np.abs(paints[:, None] - colormap).max(axis=2).min(axis=1) < _ON_THE_MAP
    if not samples[is_step].any():
        return families(paints, wanted, samples, base)
    found, family = [_shared(paints[is_step], wanted[is_step], samples[is_step], base)], np.zeros(len(paints), int)
    if samples[~is_step].any():
        others, own = families(paints[~is_step], wanted[~is_step], samples[~is_step], base)
        found, family[~is_step] = found + others, 1 + own
    return found, family


def _shared(paints: Floats, wanted: Floats, samples: Ints, base: int) -> BandColors:
    """For their mean colour. Shade scales its distance from black, and light its distance from white."""
    mean = np.average(paints, axis=0, weights=samples.sum(axis=1))
    shaded, lit = mean * _ratios(paints, wanted, samples), 1 - (1 - mean) * _ratios(1 - paints, 1 - wanted, samples)
    return BandColors.between(mean, np.where(np.arange(len(lit))[:, None] > base, lit, shaded).clip(0, 1), base)


def _ratios(paints: Floats, wanted: Floats, samples: Ints) -> Floats:
    """(bands, 3) of `wanted` to `paints`. Each band holds its own mixture of paints, so the hue is smoothed."""
    counts = samples.sum(axis=0)
    bands, seen = np.arange(len(counts)), counts > 0
    ratio = (wanted * samples[..., None]).sum(axis=0)[seen] / np.maximum(samples.T @ paints, 1e-9)[seen]
    brightness = ratio.mean(axis=1, keepdims=True)
    powers = np.vander(bands / len(bands), min(3, seen.sum()))
    weights = np.sqrt(counts[seen, None])
    hue = powers @ np.linalg.lstsq(powers[seen] * weights, (ratio - brightness) * weights, rcond=None)[0]
    return np.asarray(np.interp(bands, bands[seen], brightness[:, 0])[:, None] + hue)


def families(paints: Floats, wanted: Floats, samples: Ints, base: int) -> tuple[list[BandColors], Ints]:
    """Sets of band colours, and the one that each paint takes. Paints share a set that gives them the right tones.

    `wanted` (paints, bands, 3) is the mean colour of `samples` (paints, bands) pixels.
    """
    total, bands = samples.sum(axis=1), np.arange(samples.shape[1])
    found: list[BandColors] = []
    family, error = np.zeros(len(paints), int), np.full(len(paints), np.inf)
    leader = int(total.argmax())
    while True:
        seen = samples[leader] > 0
        tones = np.column_stack([np.interp(bands, bands[seen], channel[seen]) for channel in wanted[leader].T])
        found.append(BandColors.between(paints[leader], tones, base))
        miss = np.abs(found[-1].over(paints) - wanted).max(axis=2)
        miss = np.sqrt((miss**2 * samples).sum(axis=1) / np.maximum(total, 1))
        miss[leader] = 0
        family[miss < error] = len(found) - 1
        error = np.minimum(error, miss)
        need = np.where((error > _UNSEEN) & (total >= _FEWEST_SAMPLES), error**2 * np.sqrt(total), 0)
        if not need.any() or len(found) == _MOST_FAMILIES:
            return found, family
        leader = int(need.argmax())
