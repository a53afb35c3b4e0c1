package shrink

import (
	"math"
	"slices"
)

func (s *shrinker) dropSettings() { s.dropWhere(call.configures) }

// easeSettings moves each setting toward its default, in ever smaller steps.
func (s *shrinker) easeSettings() {
	for i := 0; i < len(s.calls) && s.going(); i++ {
		for share := 0.5; share > 1e-10 && i < len(s.calls) && s.distance(s.calls[i]) > 0; {
			calls := slices.Clone(s.calls)
			setting, o := &calls[i].setting, s.options[calls[i].setting.Name]
			grain := map[bool]float64{false: 1, true: 1000}[o.Real]
			setting.Value = math.Round((setting.Value+share*(o.Default-setting.Value))*grain) / grain
			if !s.try(calls) {
				share /= 2
			}
		}
	}
}

// distance is how far a setting is from its default, in thousandths. It is 0 for any
// other call, and where the default is not known.
func (s *shrinker) distance(c call) int {
	o, ok := s.options[c.setting.Name]
	if !ok || math.IsNaN(o.Default) {
		return 0
	}
	return int(min(1000*math.Abs(c.setting.Value-o.Default), 1e13))
}
