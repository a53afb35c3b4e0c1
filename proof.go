package satspec

import "io"

// ProofFormat names a way of writing a proof.
type ProofFormat string

// The formats that satspec checks in incremental use.
const (
	LIDRUP     ProofFormat = "lidrup"
	IDRUP      ProofFormat = "idrup"
	FRAT       ProofFormat = "frat"
	BinaryFRAT ProofFormat = "binary-frat"
	BinaryDRAT ProofFormat = "binary-drat"
	DRAT       ProofFormat = "drat"
)

// ProofFormats lists the formats, in the order in which satspec prefers them.
func ProofFormats() []ProofFormat {
	return []ProofFormat{LIDRUP, IDRUP, FRAT, BinaryFRAT, BinaryDRAT, DRAT}
}

// ProofSolver is a solver that proves its Unsat answers.
type ProofSolver interface {
	Solver

	// TraceProof has the solver write one proof of all its solves to w, and reports whether it
	// has the format. It is called before the first clause, perhaps for several formats until
	// one is taken. A solve's part must be written once its model or core has been read. The
	// proof must use the variables that the solver was given, and w never fails.
	TraceProof(format ProofFormat, w io.Writer) bool
}
