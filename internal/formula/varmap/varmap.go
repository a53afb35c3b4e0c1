// Package varmap maps variables to values in memory that follows how many
// variables there are, not how high their numbers go.
package varmap

import "github.com/satspec/satspec"

// slack is how far the array may reach beyond a multiple of the entries.
const slack = 1 << 16

// Map is an array for densely numbered variables, and a hash table for the
// outliers. The zero Map is empty, and the zero value of T means "absent".
type Map[T comparable] struct {
	dense  []T
	sparse map[satspec.Var]T // only variables beyond dense
	count  int               // entries that are present
}

// Get returns the value of v.
func (m *Map[T]) Get(v satspec.Var) T {
	if int(v) < len(m.dense) {
		return m.dense[v]
	}
	return m.sparse[v]
}

// Set gives v a value.
func (m *Map[T]) Set(v satspec.Var, value T) {
	var absent T
	if m.Get(v) != absent {
		m.count--
	}
	if value != absent {
		m.count++
	}
	if int(v) >= len(m.dense) && int(v) < slack+8*m.count {
		m.grow(max(int(v)+1, 2*len(m.dense), 32))
	}
	switch {
	case int(v) < len(m.dense):
		m.dense[v] = value
	case value == absent:
		delete(m.sparse, v)
	case m.sparse == nil:
		m.sparse = map[satspec.Var]T{v: value}
	default:
		m.sparse[v] = value
	}
}

func (m *Map[T]) grow(size int) {
	m.dense = append(m.dense, make([]T, size-len(m.dense))...)
	for v, value := range m.sparse {
		if int(v) < size {
			m.dense[v] = value
			delete(m.sparse, v)
		}
	}
}
