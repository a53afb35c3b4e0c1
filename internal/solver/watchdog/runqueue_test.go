package watchdog

import (
	"os"
	"runtime"
	"sync"
	"testing"
	"time"
)

func TestWaitingForACoreCounts(t *testing.T) {
	if _, err := os.Stat("/proc/self/schedstat"); err != nil {
		t.Skip("this system does not say how long threads wait")
	}
	spinners := 8 * runtime.NumCPU()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(spinners))
	m := WaitMeter{PID: os.Getpid()}
	start := m.Start()
	var group sync.WaitGroup
	end := time.Now().Add(300 * time.Millisecond)
	for range spinners {
		group.Go(func() {
			for time.Now().Before(end) {
			}
		})
	}
	group.Wait()
	if waited := m.Wait(start, 2*grain); waited != 2*grain {
		t.Errorf("with eight threads to a core: %v, want all of %v", waited, 2*grain)
	}
}

func TestSleepingDoesNotCount(t *testing.T) {
	const sleep = 500 * time.Millisecond
	m := WaitMeter{PID: os.Getpid()}
	start := m.Start()
	time.Sleep(sleep)
	if waited := m.Wait(start, sleep); waited >= sleep {
		t.Errorf("a sleep of %v counts as %v of waiting", sleep, waited)
	}
}
