package testenv

import (
	"context"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"
)

// InChromium opens a page in a narrow window, and returns the list that the function body returns there.
func InChromium(t *testing.T, page, body string) string {
	t.Helper()
	chromium, dir := Command(t, "chromium", "chromium"), t.TempDir()
	path := filepath.Join(dir, "report.html")
	probe := `<script>
		const all = (selector, within = document) => [...within.querySelectorAll(selector)];
		const last = all("section.table").pop();
		const column = n => all("tbody tr", last).map(row => row.cells[n].textContent);
		const sortBy = n => all("th button", last)[n].click();
		const filter = text => Object.assign(last.querySelector("input"), {value: text}).dispatchEvent(new Event("input"));
		const fits = document.documentElement.scrollWidth <= innerWidth;
		let seen;
		try { seen = (() => {` + body + `})().join(" | "); } catch (error) { seen = error; }
		document.body.replaceChildren(Object.assign(document.createElement("output"), {textContent: seen}));
	</script>`
	if err := os.WriteFile(path, []byte(page+probe), 0o666); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, chromium, "--headless", "--no-sandbox", "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync", "--window-size=500,900", "--dump-dom", "file://"+filepath.ToSlash(path))
	cmd.WaitDelay = 10 * time.Second
	dom, err := cmd.Output()
	match := regexp.MustCompile(`(?s)<output>(.*)</output>`).FindSubmatch(dom)
	if match == nil {
		t.Fatalf("error %v, page %.500s", err, dom)
	}
	return html.UnescapeString(string(match[1]))
}
