import js from "@eslint/js";
import globals from "globals";

// The graph page keeps to one step a statement, as the C# does.
const plainCodeRules = {
  curly: ["error", "multi-line"],
  "max-len": ["error", { code: 120 }],
  "max-statements-per-line": "error",
  "no-cond-assign": ["error", "always"],
  "no-multi-assign": "error",
  "no-nested-ternary": "error",
  "no-return-assign": ["error", "always"],
  "no-sequences": ["error", { allowInParentheses: false }],
  "no-unused-expressions": "error",
  "no-void": "error",
  "one-var": ["error", "never"],
  "no-restricted-syntax": [
    "error",
    {
      selector: "AssignmentExpression:not(ExpressionStatement > *, ForStatement > .update)",
      message: "Make the assignment a statement of its own.",
    },
    {
      selector: [
        "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']",
        "AssignmentExpression[left.type='ArrayPattern'][right.type='ArrayExpression']",
      ].join(", "),
      message: "Assign each value in a statement of its own.",
    },
    {
      selector: "ForOfStatement > ConditionalExpression.right",
      message: "Use an if statement, or name the list before the loop.",
    },
  ],
};

export default [
  { ignores: ["artifacts/**", "**/dist/**"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  {
    files: ["src/Pando/Reporting/Page/*.js"],
    languageOptions: { globals: { ...globals.browser, dagre: "readonly" } },
    rules: plainCodeRules,
  },
];
