from qteach.questions.customs_scanner.scanner_log import write_log

scanner_file = write_log(customs_scanner.log_number)
