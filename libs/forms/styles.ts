/** The class names of one look. */
export interface FormStyle {
  readonly field?: string;
  readonly checkField?: string;
  readonly label?: string;
  readonly checkLabel?: string;
  readonly input?: string;
  readonly color?: string;
  readonly select?: string;
  readonly checkbox?: string;
  readonly invalid?: string;
  readonly hint?: string;
  readonly error?: string;
  readonly summary?: string;
  readonly group?: string;
  readonly legend?: string;
  readonly row?: string;
  readonly rowButton?: string;
  readonly pager?: string;
  readonly pagerItem?: string;
  readonly pagerCurrent?: string;
  readonly pagerLink?: string;
}

export const FORM_STYLES = {
  plain: {
    field: 'field',
    checkField: 'field',
    hint: 'field-hint',
    error: 'field-error',
    summary: 'form-errors',
    row: 'form-row',
    pager: 'pager',
  },
  bootstrap5: {
    field: 'mb-3',
    checkField: 'mb-3 form-check',
    label: 'form-label',
    checkLabel: 'form-check-label',
    input: 'form-control',
    color: 'form-control form-control-color',
    select: 'form-select',
    checkbox: 'form-check-input',
    invalid: 'is-invalid',
    hint: 'form-text d-block',
    error: 'invalid-feedback d-block',
    summary: 'alert alert-danger',
    group: 'mb-3',
    legend: 'fs-5',
    row: 'border rounded p-3 mb-3',
    rowButton: 'btn btn-sm btn-outline-secondary',
    pager: 'pagination',
    pagerItem: 'page-item',
    pagerCurrent: 'page-item active',
    pagerLink: 'page-link',
  },
} satisfies Record<string, FormStyle>;
