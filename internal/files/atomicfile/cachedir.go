package atomicfile

import (
	"os"
	"path/filepath"
)

// CacheDir returns the folder for what satspec keeps from run to run: SATSPEC_CACHE, or
// one in the user's cache folder. It returns "" for a user who has neither.
func CacheDir() string {
	if dir := os.Getenv("SATSPEC_CACHE"); dir != "" {
		return dir
	}
	user, err := os.UserCacheDir()
	if dir := filepath.Join(user, "satspec"); err == nil && os.MkdirAll(dir, 0o700) == nil {
		return dir
	}
	return ""
}
