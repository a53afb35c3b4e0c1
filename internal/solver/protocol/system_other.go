//go:build !unix

package protocol

import "time"

func resources() (cpu time.Duration, pageFaults int64) { return 0, 0 }

func mapShared() []byte { return nil }

func appendShared([]byte) {}
