package protocol

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
)

// formatOptions writes a line for each option:
//
//	NAME int|real MIN MAX DEFAULT free|fixed DESCRIPTION
func formatOptions(options []satspec.Option) string {
	var table strings.Builder
	for _, o := range options {
		kind, use := map[bool]string{false: "int", true: "real"}[o.Real], map[bool]string{false: "free", true: "fixed"}[o.Fixed]
		fmt.Fprintln(&table, o.Name, kind, o.Min, o.Max, o.Default, use, strings.Join(strings.Fields(o.Description), " "))
	}
	return table.String()
}

// largestInteger is as far as a float64 holds every integer.
const largestInteger = 1 << 53

func parseOptions(table string) (options []satspec.Option, err error) {
	for line := range strings.Lines(table) {
		words := strings.Fields(line)
		if len(words) == 0 {
			continue
		}
		o, ok := parseOption(words)
		if !ok {
			return nil, fmt.Errorf("its option %.100q is not NAME int|real MIN MAX DEFAULT free|fixed DESCRIPTION", strings.TrimSpace(line))
		}
		options = append(options, o)
	}
	return options, driver.CheckOptions(options)
}

func parseOption(words []string) (satspec.Option, bool) {
	if len(words) < 6 || words[1] != "int" && words[1] != "real" || words[5] != "free" && words[5] != "fixed" {
		return satspec.Option{}, false
	}
	o := satspec.Option{Name: words[0], Real: words[1] == "real", Fixed: words[5] == "fixed", Description: strings.Join(words[6:], " ")}
	for i, number := range []*float64{&o.Min, &o.Max, &o.Default} {
		value, err := strconv.ParseFloat(words[2+i], 64)
		if err != nil {
			return o, false
		}
		*number = math.Max(-largestInteger, math.Min(value, largestInteger))
	}
	return o, true
}
