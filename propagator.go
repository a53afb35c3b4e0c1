package satspec

// PropagatorSolver is a solver that takes a user propagator, as in IPASIR-UP. If it is also a
// [FreezingSolver], an observed variable counts as frozen.
type PropagatorSolver interface {
	Solver

	// Connect has the solver consult p in its searches. No other propagator is connected.
	Connect(p Propagator)

	// Disconnect also ends the observing of all variables.
	Disconnect()

	// Observe has the solver notify the propagator of the variable. It may be called again for the
	// same variable, and from Decide, Propagate or CheckFoundModel. The solver may backtrack then.
	Observe(v Var)

	// Unobserve is called between searches only.
	Unobserve(v Var)

	// ForceBacktrack is called from Decide only, with a level below the current one.
	ForceBacktrack(level int)
}

// Propagator is what satspec connects to a [PropagatorSolver]. It knows clauses that the solver has
// not got, and checks that the solver keeps the promises below. A slice that it returns is valid
// until its next call.
type Propagator interface {
	// IsLazy reports whether it needs no more than CheckFoundModel, and ExternalClause after a rejection.
	IsLazy() bool

	// AreReasonsForgettable reports whether the solver may drop the clauses from Reason.
	AreReasonsForgettable() bool

	// NotifyAssignment tells of literals that have become true. Their variables must be observed. All
	// such literals must have been told before Decide, Propagate and CheckFoundModel are called.
	NotifyAssignment(lits []Lit)

	// NotifyNewDecisionLevel opens a level, which takes the next assignments.
	NotifyNewDecisionLevel()

	// NotifyBacktrack undoes the levels above the given one, which must be below the current one.
	NotifyBacktrack(level int)

	// NotifyFixed may tell of any literal that the clauses imply.
	NotifyFixed(lit Lit)

	// CheckFoundModel gets a value for each observed variable. If there is any such variable, the solver
	// may answer Sat only after a yes. A no comes with an external clause, or a newly observed variable.
	CheckFoundModel(model []Lit) bool

	// Decide suggests the next decision, or returns 0.
	Decide() Lit

	// Propagate returns a literal that the solver must make true, or 0. If that is false, there is a conflict.
	Propagate() Lit

	// Reason returns the clause behind a literal from Propagate. The solver may ask at any time, or never.
	Reason(lit Lit) []Lit

	// ExternalClause returns a clause that the solver must add, or nil. It may drop a forgettable one later.
	ExternalClause() (clause []Lit, forgettable bool)
}
