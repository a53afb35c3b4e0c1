package record

import "github.com/satspec/satspec"

type (
	model interface{ Value(satspec.Lit) satspec.Lit }
	core  interface{ Failed(satspec.Lit) bool }
)

// withAbilities gives s the optional methods of its solver and no others, so that a
// program which asks for them goes the same way when it is recorded. Go has no shorter
// means to that than a type for each combination.
func withAbilities(s *recorded) satspec.Solver {
	m, hasModel := s.inner.(model)
	c, hasCore := s.inner.(core)
	_, hasFrames := s.inner.(satspec.FrameSolver)
	_, hasPrefix := s.inner.(satspec.PrefixSolver)
	f, p, combination := frames{s}, prefix{s}, 0
	for bit, has := range [...]bool{hasModel, hasCore, hasFrames, hasPrefix} {
		if has {
			combination |= 1 << bit
		}
	}
	return [...]satspec.Solver{
		s,
		struct {
			*recorded
			model
		}{s, m},
		struct {
			*recorded
			core
		}{s, c},
		struct {
			*recorded
			model
			core
		}{s, m, c},
		struct {
			*recorded
			frames
		}{s, f},
		struct {
			*recorded
			model
			frames
		}{s, m, f},
		struct {
			*recorded
			core
			frames
		}{s, c, f},
		struct {
			*recorded
			model
			core
			frames
		}{s, m, c, f},
		struct {
			*recorded
			prefix
		}{s, p},
		struct {
			*recorded
			model
			prefix
		}{s, m, p},
		struct {
			*recorded
			core
			prefix
		}{s, c, p},
		struct {
			*recorded
			model
			core
			prefix
		}{s, m, c, p},
		struct {
			*recorded
			frames
			prefix
		}{s, f, p},
		struct {
			*recorded
			model
			frames
			prefix
		}{s, m, f, p},
		struct {
			*recorded
			core
			frames
			prefix
		}{s, c, f, p},
		struct {
			*recorded
			model
			core
			frames
			prefix
		}{s, m, c, f, p},
	}[combination]
}
