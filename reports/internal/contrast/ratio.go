package contrast

import (
	"math"

	"github.com/satspec/satspec/reports/internal/table"
	"github.com/satspec/satspec/reports/internal/text"
)

// leastTime stands for all shorter times, 0 among them.
const leastTime = 1e-6

// ratio is the logarithm of a new time over an old one.
type ratio float64

func logRatio(old, now float64) ratio {
	return ratio(math.Log(max(now, leastTime) / max(old, leastTime)))
}

func (r ratio) String() string { return text.Ratio(math.Exp(float64(r))) }

func (r ratio) cell() table.Cell { return table.Number(r.String(), float64(r)) }
