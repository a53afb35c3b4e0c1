package driver

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/watchdog"
)

// CheckOptions says what is wrong with a solver's list of options.
func CheckOptions(options []satspec.Option) error {
	for _, o := range options {
		switch {
		case o.Name == "" || strings.ContainsFunc(o.Name, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) || r == '=' || r == ':' }):
			return fmt.Errorf("the solver has an option called %q, which is no name", o.Name)
		case !(o.Min <= o.Max):
			return fmt.Errorf("the solver's option %s has the range %v to %v", o.Name, o.Min, o.Max)
		}
	}
	return nil
}

// Option returns the option with the given name.
func (a Abilities) Option(name string) (satspec.Option, bool) {
	at := slices.IndexFunc(a.Options, func(o satspec.Option) bool { return o.Name == name })
	if at < 0 {
		return satspec.Option{}, false
	}
	return a.Options[at], true
}

// Allows reports whether o takes the value.
func Allows(o satspec.Option, value float64) bool {
	return o.Min <= value && value <= o.Max && (o.Real || value == math.Trunc(value))
}

// SettingsFor returns those of a file's settings that the solver takes, and then
// the user's, which overrule them. It also returns how many it passed over.
func (a Abilities) SettingsFor(wanted []satspec.Setting) (settings []satspec.Setting, skipped int) {
	for _, s := range wanted {
		at := slices.IndexFunc(a.Settings, func(user satspec.Setting) bool { return user.Name == s.Name })
		if o, ok := a.Option(s.Name); !ok || !Allows(o, s.Value) || at >= 0 && a.Settings[at] != s {
			skipped++
		} else if at < 0 {
			settings = append(settings, s)
		}
	}
	return append(settings, a.Settings...), skipped
}

// Configure returns an adapter whose solvers get the settings, which their options
// must allow.
func Configure(adapter satspec.Adapter, settings []satspec.Setting) satspec.Adapter {
	if len(settings) == 0 {
		return adapter
	}
	return Adapt(adapter.Name, func() (Instance, error) {
		instance, err := New(context.Background(), adapter, watchdog.Limits{})
		return configured{instance, settings}, err
	})
}

type configured struct {
	Instance
	settings []satspec.Setting
}

func (c configured) Abilities() Abilities {
	a := c.Instance.Abilities()
	if a.Second != nil {
		second := Configure(*a.Second, c.settings)
		a.Second = &second
	}
	a.Settings = slices.DeleteFunc(slices.Clone(c.settings), func(s satspec.Setting) bool { // a second interface may have other options
		o, ok := a.Option(s.Name)
		return !ok || !Allows(o, s.Value)
	})
	return a
}
