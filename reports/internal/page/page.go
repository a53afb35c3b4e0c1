// Package page is what the web pages share: one file that needs no network, with a
// heading, and tables that sort and filter.
package page

import (
	_ "embed"
	"html/template"
	"io"
	"strings"

	"github.com/satspec/satspec/reports/internal/text"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// Page has what stands above the sections.
type Page struct {
	Title, Outcome string
	Status         int    // an exit status, which colours the outcome
	Verdict        string // lines
	Runs           []string
	Totals         string // lines

	Sections any // the data of their template
}

// Write writes the page. The template of its sections may show a table.Table with the
// template "table".
func (p Page) Write(w io.Writer, sections string) error {
	t, err := template.New("page").Funcs(template.FuncMap{
		"line":   text.Line,
		"lines":  func(s string) []string { return strings.FieldsFunc(s, func(r rune) bool { return r == '\n' }) },
		"paged":  newPagedTable,
		"style":  func() template.CSS { return template.CSS(style) },
		"script": func() template.JS { return template.JS(script) },
	}).Parse(layout)
	if err == nil {
		_, err = t.New("sections").Parse(sections)
	}
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}
