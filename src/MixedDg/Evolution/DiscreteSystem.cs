using MixedDg.Discretization;
using MixedDg.Parallel;
using MixedDg.Problems;
using MixedDg.Solvers;

namespace MixedDg.Evolution;

/// <summary>A problem discretised in space on one rank, with the solvers that its plan names.</summary>
internal sealed class DiscreteSystem
{
    public DiscreteSystem(RunPlan plan, ICommunicator communicator)
    {
        Plan = plan;
        (Model model, SolverChoice choice, SolverSettings settings) = (plan.Model, plan.Choice, plan.Problem.Solver);
        var grid = new ProcessGrid(plan.Grid);
        EigenRepresentation? eigen = !choice.Transforms ? null
            : choice.Inversion == Inversion.Diagonal ? new EigenRepresentation(plan.Axes, model.Sigma, grid, communicator)
            : new CorrectedRepresentation(plan.Axes, choice.Diagonalised, model.Sigma, grid, communicator);
        Space = choice.WorksInEigenbasis ? eigen! : new CellRepresentation(plan.Axes, model.Sigma, grid, communicator);
        View = new CellView(Space);
        Forcing = new Forcing(plan, Space, View);
        Solver = CreateSolver(eigen);
        Term = model.Term is null ? null : new NonlinearTerm(Space.Block, model.Term, model.Potential);
        if (Term is not null && (plan.Problem.Time.Scheme == TimeScheme.Theta || plan.DampedSteps > 0))
        {
            var equation = new StepEquation(Space, model, Term, Solver, View);
            Predictor = settings.Nonlinear == NonlinearMethod.Picard ? null : new Predictor(Space.Length, communicator);
            Implicit = (equation, Predictor is null ? new PicardIteration(equation, settings.Tolerance) : new AcceleratedIteration(equation, Predictor));
        }
    }

    public RunPlan Plan { get; }

    public Representation Space { get; }

    public CellView View { get; }

    public Forcing Forcing { get; }

    public IStepSolver Solver { get; }

    public NonlinearTerm? Term { get; }

    /// <summary>The nonlinear equation of a θ step, and its solver.</summary>
    public (StepEquation Equation, INonlinearSolver Iteration)? Implicit { get; }

    public Predictor? Predictor { get; }

    public long LinearIterations => Solver.Iterations + (Implicit?.Iteration.LinearIterations ?? 0);

    public long NonlinearIterations => Implicit?.Iteration.Iterations ?? 0;

    /// <summary>An upper bound on the norm of A.</summary>
    public double NormOfA => AxisOperator.NormBound(Plan.Axes, Plan.Model.Sigma);

    private IStepSolver CreateSolver(EigenRepresentation? eigen)
    {
        (SolverChoice choice, double tolerance, double sigma) = (Plan.Choice, Plan.Problem.Solver.Tolerance, Plan.Model.Sigma);

        // An adaptive step uses two sizes, and often returns to the two before them.
        int kept = Plan.Steps is null ? 4 : 1;
        IStepSolver? inverse = choice.Inversion switch
        {
            Inversion.None => choice.Preconditioner == Preconditioner.None ? null : new BlockJacobi(Plan.Axes, sigma, Space.Block, kept),
            Inversion.Banded => new BandedSolver(Plan.Axes[0], sigma, Space.Block, Space.Communicator, kept),
            Inversion.Diagonal => new DiagonalSolver(eigen!),
            _ => new CapacitanceSolver((CorrectedRepresentation)eigen!, choice.Corners.Length > 0, tolerance, kept),
        };
        inverse = eigen is null || choice.WorksInEigenbasis ? inverse : new TransformedSolver(eigen, inverse!);
        return choice.Method switch
        {
            SolverMethod.Cg => new ConjugateGradients(Space, inverse, tolerance),
            SolverMethod.Minres => new Minres(Space, inverse, tolerance, NormOfA),
            _ => inverse is DiagonalSolver ? inverse : new RefinedSolver(Space, inverse!),
        };
    }
}
