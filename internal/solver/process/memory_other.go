//go:build !linux

package process

// MeasuresMemory reports whether memory is measured, and so can be limited.
const MeasuresMemory = false

func peakMemory(int) int64 { return 0 }

func raiseOOMScore(int) {}
