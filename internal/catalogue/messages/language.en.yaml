language.name: "English"
language.label: "Language"
problem.language: "Choose one of the listed languages."
language.automatic: "Same as browser"
