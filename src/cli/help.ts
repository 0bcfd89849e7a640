export const MAIN_HELP = `
Examples:
  topes solve data.csv --type lts --columns x,y --k 200     the line through the best 200 rows
  topes solve model.qubo                                    a QUBO file
  topes family resonance 5 | topes chambers - --polynomial
  topes zonotope generators.csv --facets --output set.ine

topes solve --help explains the types of problem.`;

export const SOLVE_HELP = `
Types, for --type or the key "type" of a JSON file:
  classify      the linear rule with the fewest errors (--class COLUMN=VALUE)
  two-means     the best split of the rows into two clusters
  fragility     the fewest rows whose removal flips the slope of the second column on the first
  lts           the K rows that a line fits best: least trimmed squares
  r2, correlation, covariance
                the K rows with the highest, or lowest, such statistic
  depth         the Tukey depth of a point (--at), or of every row
  halfspaces    the point that satisfies the most strict inequalities
  quadratic     a weighted sum of squares of the chosen rows' column sums
  product       the product of two such sums
  matrix        x'Qx for a square matrix Q: a QUBO or Ising model
  polynomial, ratio
                sums of powers, and quotients of objectives (JSON only)

Examples:
  topes solve penguins.csv --type classify --columns bill_depth_mm,body_mass_g --class sex=male
  topes solve penguins.csv --type fragility --columns bill_length_mm,bill_depth_mm
  topes solve points.npy --type quadratic --domain spin --sense max
  topes solve model.qubo --time-limit 60 --json`;
