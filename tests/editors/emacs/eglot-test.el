;;; eglot-test.el --- The Emacs lines of docs/editors.md, loaded before this file  -*- lexical-binding: t -*-

(require 'ert)
(require 'eglot)

(defun grammar-test-wait-for (condition)
  "Return CONDITION's value once it is non-nil."
  (let ((deadline (+ (float-time) 30)) value)
    (while (not (setq value (funcall condition)))
      (should (< (float-time) deadline))
      (accept-process-output nil 0.05))
    value))

(ert-deftest grammar-findings-and-hover ()
  (let ((file (expand-file-name "statements.grammar" (make-temp-file "grammar" t))))
    (copy-file (expand-file-name "statements.grammar" (getenv "FIXTURES")) file)
    (find-file file)
    ;; Batch mode has no command loop, after which `eglot-ensure' connects, and no idle time for Flymake.
    (run-hooks 'post-command-hook)
    (grammar-test-wait-for #'eglot-current-server)
    (flymake-start)
    (grammar-test-wait-for
     (lambda ()
       (let ((shown (mapconcat #'flymake-diagnostic-text (flymake-diagnostics) "\n")))
         (seq-every-p (lambda (part) (string-search part shown))
                      '("left-recursive" "FIRST/FIRST" "shift/reduce")))))
    (search-forward "expr    ->")
    (beginning-of-line)
    (let (hover)
      (eglot-hover-eldoc-function (lambda (text &rest _) (setq hover text)))
      (should (string-match-p "FIRST.*NUM" (grammar-test-wait-for (lambda () hover)))))))
