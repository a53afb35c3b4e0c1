package call

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/satspec/satspec"
)

// ParseSetting reads NAME=VALUE. The value is a number, true or false.
func ParseSetting(text string) (satspec.Setting, error) {
	name, word, ok := strings.Cut(text, "=")
	if !ok || name == "" {
		return satspec.Setting{}, fmt.Errorf("%q is not NAME=VALUE", text)
	}
	value, err := strconv.ParseFloat(cmp.Or(map[string]string{"false": "0", "true": "1"}[word], word), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return satspec.Setting{}, fmt.Errorf("the value of %s is %q, and no number", name, word)
	}
	return satspec.Setting{Name: name, Value: value}, nil
}
